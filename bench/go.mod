module github.com/alphacap/alphacap/bench

go 1.26.0

require (
	github.com/alphacap/alphacap v0.0.0
	golang.org/x/sys v0.50.0
	gonum.org/v1/gonum v0.17.0
)

require (
	github.com/klauspost/compress v1.21.0 // indirect
	github.com/ulikunitz/xz v0.5.18 // indirect
	golang.org/x/text v0.44.0 // indirect
)

replace github.com/alphacap/alphacap => ../
