//! Which of several EGL devices draws when there is no window.

use crate::error::{Result, refuse};

/// It holds a device's number, or a part of its name.
pub const VARIABLE: &str = "CLOSE2GL_DEVICE";

#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Device {
    pub name: String,
    pub is_software: bool,
}

pub fn list(devices: &[Device]) -> String {
    let entries: Vec<String> =
        devices.iter().enumerate().map(|(number, device)| format!("{number}: {}", device.name)).collect();
    if entries.is_empty() { "none".into() } else { entries.join(", ") }
}

/// The numbers of those to try. Without a wish that is all of them, and GPUs come first.
pub fn order(devices: &[Device], wish: Option<&str>) -> Result<Vec<usize>> {
    let mut numbers: Vec<usize> = (0..devices.len()).collect();
    numbers.sort_by_key(|&number| devices[number].is_software);
    let Some(wish) = wish else { return Ok(numbers) };
    match wish.parse::<usize>() {
        Ok(wanted) => numbers.retain(|&number| number == wanted),
        Err(_) => numbers.retain(|&number| devices[number].name.to_lowercase().contains(&wish.to_lowercase())),
    }
    if numbers.is_empty() {
        refuse!("there is no EGL device \"{wish}\". There are: {}", list(devices));
    }
    Ok(numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gpu_comes_before_software_unless_another_is_chosen_by_number_or_name() {
        let names = ["software", "Intel UHD", "NVIDIA RTX 4060"];
        let devices = names.map(|name| Device { name: name.into(), is_software: name == "software" });
        assert_eq!(order(&devices, None), Ok(vec![1, 2, 0]));
        assert_eq!([Some("0"), Some("nvidia")].map(|wish| order(&devices, wish)), [Ok(vec![0]), Ok(vec![2])]);
        assert!(order(&devices, Some("4")).unwrap_err().to_string().ends_with("1: Intel UHD, 2: NVIDIA RTX 4060"));
    }
}
