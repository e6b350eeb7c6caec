package mpi

import "unsafe"

// A handle is a pointer in Open MPI and the standard ABI, and an int in MPICH. Either is passed in one register.
type handle = uintptr

// A library is the few functions and constants that are used of MPI 3.
type library struct {
	path string
	abi

	initThread  func(argc, argv unsafe.Pointer, required int32, provided *int32) int32
	finalize    func() int32
	commRank    func(comm handle, rank *int32) int32
	commSize    func(comm handle, size *int32) int32
	iallgather  func(send *byte, sendCount int32, sendType handle, receive *byte, receiveCount int32, receiveType, comm handle, request *handle) int32
	test        func(request *handle, done *int32, status handle) int32
	iallgatherv func(send *byte, sendCount int32, sendType handle, receive *byte, counts, offsets *int32, receiveType, comm handle, request *handle) int32

	// yield lets another thread have the core.
	yield func()
}

const success = 0
