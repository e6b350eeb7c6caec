"""Writes the archives beside it."""

import bz2
import lzma
from pathlib import Path

import numpy as np
import scipy.io  # type: ignore
import scipy.sparse  # type: ignore

W = np.array([[0.7, 0.2, 0.1], [0.125, 0.75, 0.125], [0, 0.5, 0.5]])
np.savez("one.npz", W)
np.savez_compressed("many.npz", names=["a", "b", "c"], W=np.asfortranarray(W), counts=[[10, 30], [7, 7]], cost=[1, 2.5, -3])
for layout in ("csr", "csc", "coo", "dia"):
    scipy.sparse.save_npz(f"{layout}.npz", scipy.sparse.coo_matrix(W).asformat(layout))
text = b"0.7,0.2,0.1\n0.125,0.75,0.125\n0,0.5,0.5\n"
Path("clean.csv.bz2").write_bytes(bz2.compress(text))
Path("clean.csv.xz").write_bytes(lzma.compress(text))

samples = {"sent": np.array([0, 0, 1, 0, 1, 0]), "received": np.array([5 + 1j, 7 - 2j])[[0, 1, 1, 1, 0, 1]]}
np.savez("samples.npz", **samples)
scipy.io.savemat("samples.mat", samples, do_compression=True)
scipy.io.savemat("stack.mat", {"W": np.stack([W, W[::-1]], axis=2), "other": np.eye(2)})
# A stored False, and a place that is listed twice.
scipy.io.savemat("stored-false.mat", {"M": scipy.sparse.csc_matrix(([True, False, True, True], [0, 1, 0, 1], [0, 2, 4]))})
scipy.sparse.save_npz("twice-true.npz", scipy.sparse.coo_matrix(([True, True, True, False, True], ([0, 0, 0, 1, 1], [0, 0, 1, 0, 1]))))
listed = scipy.sparse.coo_matrix(W)
np.savez("coords.npz", format="coo", shape=listed.shape, data=listed.data, coords=(listed.row, listed.col))
