// Timer times the work that each line of its input names, and answers with a line. It is
// built against two commits, so it may use only what the first release exports.
package main

import (
	"bufio"
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
)

func main() {
	var channel *capacity.Channel
	var loaded string
	for requests := bufio.NewScanner(os.Stdin); requests.Scan(); {
		var spec string
		var alpha float64
		var options capacity.Options
		_, err := fmt.Sscan(requests.Text(), &spec, &alpha, &options.Workers)
		check(err)
		if answerTiny(spec, alpha, &options) {
			continue
		}
		if spec != loaded {
			channel, err = family.New(context.Background(), spec)
			check(err)
			loaded = spec
		}
		start := time.Now()
		result, err := capacity.Compute(context.Background(), channel, alpha, &options)
		elapsed := time.Since(start)
		check(err)
		fmt.Println(elapsed.Nanoseconds(), result.Lower, result.Upper)
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
