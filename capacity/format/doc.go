// Package format reads channels, samples and vectors from the files that
// people have: delimited text in any common dialect and encoding, printed,
// Weka, Markdown and LaTeX tables, MATLAB, NumPy and JSON literals, and .npy, .npz, MAT, Octave and
// Matrix Market files, each plain or compressed with gzip, bzip2, xz or zstd.
// The content decides the format; the name does not.
//
// [ReadMatrix] and [OpenMatrix] read a channel matrix and [ReadMatrixStack] several,
// [ReadSamples] counts observations in any [Layout], and [ReadVector] reads a list of numbers.
// Nil options are the right defaults for most files.
//
// A file that could be read in two ways gives an error that says so. Messages
// name the flag of the alphacap command that settles the matter, and each
// option's comment gives its flag. Every error is an [*Error]. Labels are the
// file's own text: messages quote them, and a caller that prints them must
// escape them as well.
//
// A context is checked between reads. It cannot interrupt a Read that blocks.
//
// The reference for all formats is docs/formats.md.
package format
