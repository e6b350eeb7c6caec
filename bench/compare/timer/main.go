// Timer times the work that each line of its input names, and answers with a line. It is
// built against two commits, so it may use only what the first release exports.
package main

import (
	"bufio"
	"context"
	"encoding/gob"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
)

func main() {
	var channel *capacity.Channel
	var constraints []capacity.Constraint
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
			channel, constraints = load(spec)
			loaded = spec
		}
		options.Constraints = constraints
		start := time.Now()
		result, err := capacity.Compute(context.Background(), channel, alpha, &options)
		elapsed := time.Since(start)
		check(err)
		fmt.Println(elapsed.Nanoseconds(), result.Lower, result.Upper)
	}
}

// load takes a family, or the name of a file in the working directory that has weights and any constraints.
func load(spec string) (*capacity.Channel, []capacity.Constraint) {
	if strings.Contains(spec, ":") {
		channel, err := family.New(context.Background(), spec)
		check(err)
		return channel, nil
	}
	var problem struct {
		Rows, Cols  int
		Weights     []float64
		Constraints []capacity.Constraint
	}
	file, err := os.Open(spec)
	check(err)
	defer file.Close()
	check(gob.NewDecoder(file).Decode(&problem))
	channel, err := capacity.NewDense(problem.Rows, problem.Cols, problem.Weights, capacity.NormalizeRows)
	check(err)
	return channel, problem.Constraints
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
