"""Writes the archives beside it."""

import bz2
import lzma
from pathlib import Path

import numpy as np
import scipy.sparse  # type: ignore

W = np.array([[0.7, 0.2, 0.1], [0.125, 0.75, 0.125], [0, 0.5, 0.5]])
np.savez("one.npz", W)
np.savez_compressed("many.npz", names=["a", "b", "c"], W=np.asfortranarray(W), counts=[[10, 30], [7, 7]], cost=[1, 2.5, -3])
for layout in ("csr", "csc", "coo", "dia"):
    scipy.sparse.save_npz(f"{layout}.npz", scipy.sparse.coo_matrix(W).asformat(layout))
text = b"0.7,0.2,0.1\n0.125,0.75,0.125\n0,0.5,0.5\n"
Path("clean.csv.bz2").write_bytes(bz2.compress(text))
Path("clean.csv.xz").write_bytes(lzma.compress(text))
