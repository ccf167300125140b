// Reads a step and writes an image. Fill in draw(); README.md has the rules.
//
// Build: c++ -O2 -std=c++17 -o starter starter.cpp
// Usage: ./starter STEP_FOLDER OUT.ppm

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

using Vec3 = std::array<double, 3>;

// A value in scene.json: scene["lights"][0]["color"].vec3(), scene["render"]["cull"].text, scene["size"][0].number.
struct Json {
    double number = 0;  // also 1 for true
    std::string text;   // empty for null
    std::vector<Json> items;
    std::vector<std::string> keys;  // of the items, in an object

    bool has(const std::string& key) const { return std::find(keys.begin(), keys.end(), key) != keys.end(); }
    const Json& operator[](int index) const { return items.at(index); }
    const Json& operator[](const std::string& key) const {
        if (!has(key)) throw std::runtime_error("scene.json has no \"" + key + "\" there");
        return items[std::find(keys.begin(), keys.end(), key) - keys.begin()];
    }
    Vec3 vec3() const { return {items.at(0).number, items.at(1).number, items.at(2).number}; }
};

struct Vertex {
    Vec3 position{};  // in the world
    Vec3 color{1, 1, 1};
    std::array<double, 2> uv{};
    Vec3 normal{};
};

struct Image {
    int width = 0, height = 0;
    std::vector<Vec3> pixels;  // the top row first; red, green and blue from 0 to 1

    Vec3& at(int column, int row) { return pixels[row * width + column]; }
    const Vec3& at(int column, int row) const { return pixels[row * width + column]; }
};

struct Triangle {
    std::array<Vertex, 3> corners;
    const Json* material;                  // as in scene.json
    std::shared_ptr<const Image> texture;  // or null
};

// Your rasterizer. `scene` is scene.json, and `image` is already cleared to the background.
void draw([[maybe_unused]] const Json& scene, [[maybe_unused]] const std::vector<Triangle>& triangles,
          [[maybe_unused]] Image& image) {}

std::ifstream open_file(const std::filesystem::path& path) {
    std::ifstream in(path, std::ios::binary);
    if (!in) throw std::runtime_error("cannot read " + path.string());
    return in;
}

Json read_json(std::istream& in) {
    Json value;
    const int first = (in >> std::ws).peek();
    if (first == '"') {
        in >> std::quoted(value.text);
    } else if (first == '[' || first == '{') {
        in.get();
        while (in && (in >> std::ws).peek() != ']' && in.peek() != '}') {
            if (first == '{') {
                value.keys.push_back(read_json(in).text);
                (in >> std::ws).get();
            }
            value.items.push_back(read_json(in));
            if ((in >> std::ws).peek() == ',') in.get();
        }
        in.get();
    } else if (first == 't' || first == 'f' || first == 'n') {
        value.number = first == 't';
        in.ignore(first == 'f' ? 5 : 4);
    } else {
        in >> value.number;
    }
    if (!in) throw std::runtime_error("scene.json is damaged");
    return value;
}

Image read_ppm(const std::filesystem::path& path) {
    std::ifstream in = open_file(path);
    Image image;
    std::string kind, most;
    in >> kind >> image.width >> image.height >> most;
    in.get();
    image.pixels.resize(image.width * image.height);
    for (Vec3& pixel : image.pixels)
        for (double& value : pixel) value = in.get() / 255.0;
    return image;
}

void write_ppm(const std::filesystem::path& path, const Image& image) {
    if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path());
    std::ofstream out(path, std::ios::binary);
    out << "P6\n" << image.width << ' ' << image.height << "\n255\n";
    for (const Vec3& pixel : image.pixels)
        for (double value : pixel) out.put(static_cast<char>(std::lround(255 * std::clamp(value, 0.0, 1.0))));
    if (!out.flush()) throw std::runtime_error("cannot write " + path.string());
}

std::vector<Triangle> read_triangles(const std::filesystem::path& folder, const Json& scene) {
    std::ifstream in = open_file(folder / "world.obj");
    std::vector<Vertex> vertices;
    std::vector<Triangle> triangles;
    Triangle next{};
    for (std::string line, keyword, word; std::getline(in, line);) {
        std::istringstream words(line);
        if (!(words >> keyword)) continue;
        if (keyword == "v") {
            Vertex& vertex = vertices.emplace_back();
            for (double& value : vertex.position) words >> value;
            if (Vec3 color; words >> color[0] >> color[1] >> color[2]) vertex.color = color;
        } else if (keyword == "vt") {
            for (double& value : vertices.back().uv) words >> value;
        } else if (keyword == "vn") {
            for (double& value : vertices.back().normal) words >> value;
        } else if (keyword == "usemtl" && words >> word) {
            next.material = &scene["objects"][std::stoi(word.substr(1))]["material"];
            const std::string& name = (*next.material)["texture"].text;
            next.texture = name.empty() ? nullptr : std::make_shared<Image>(read_ppm((folder / name).replace_extension("ppm")));
        } else if (keyword == "f") {
            for (Vertex& corner : next.corners)
                if (words >> word) corner = vertices.at(std::stoi(word) - 1);
            triangles.push_back(next);
        }
    }
    return triangles;
}

int main(int count, char** arguments) try {
    if (count != 3) throw std::runtime_error("usage: starter STEP_FOLDER OUT.ppm");
    const std::filesystem::path folder = arguments[1];
    std::ifstream numbers = open_file(folder / "scene.json");
    const Json scene = read_json(numbers);
    Image image{static_cast<int>(scene["size"][0].number), static_cast<int>(scene["size"][1].number), {}};
    image.pixels.assign(image.width * image.height, scene["render"]["background"].vec3());
    draw(scene, read_triangles(folder, scene), image);
    write_ppm(arguments[2], image);
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
