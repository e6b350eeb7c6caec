// Timer is Go's side of bench.py. Its arguments are a file of float64s, and the rows and columns of each channel in it.
// For each line of its input it solves them all, and prints the seconds that took.
package main

import (
	"bufio"
	"context"
	"fmt"
	"log"
	"os"
	"strconv"
	"time"
	"unsafe"

	"github.com/alphacap/alphacap/capacity"
)

func main() {
	file, rows, cols := must(os.ReadFile(os.Args[1])), must(strconv.Atoi(os.Args[2])), must(strconv.Atoi(os.Args[3]))
	data := unsafe.Slice((*float64)(unsafe.Pointer(&file[0])), len(file)/8)
	var results capacity.FlatResult
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		start := time.Now()
		if len(data) == rows*cols {
			must(capacity.Compute(context.Background(), must(capacity.NewDense(rows, cols, data, capacity.Borrow)), 1, nil))
		} else {
			must(0, capacity.ComputeFlat(context.Background(), &results, rows, cols, data, 1, nil))
		}
		fmt.Println(time.Since(start).Seconds())
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
