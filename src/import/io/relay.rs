//! Text that one thread writes while another reads it.

use std::io::{BufRead, Read};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

/// The reader is at the end once the sender has been dropped.
pub fn channel() -> (SyncSender<String>, Reader) {
    let (sender, pieces) = sync_channel(8);
    (sender, Reader { pieces, piece: String::new(), taken: 0 })
}

pub struct Reader {
    pieces: Receiver<String>,
    piece: String,
    taken: usize,
}

impl BufRead for Reader {
    fn fill_buf(&mut self) -> std::io::Result<&[u8]> {
        while self.taken == self.piece.len()
            && let Ok(piece) = self.pieces.recv()
        {
            (self.piece, self.taken) = (piece, 0);
        }
        Ok(&self.piece.as_bytes()[self.taken..])
    }

    fn consume(&mut self, count: usize) {
        self.taken += count;
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
