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

	"github.com/alphacap/alphacap/bench/zoo"
	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
)

// A timer keeps the channel of the last request.
type timer struct {
	zoo.Keeper
	spec   string
	family *capacity.Channel
}

func main() {
	var t timer
	for requests := bufio.NewScanner(os.Stdin); requests.Scan(); {
		var spec string
		var alpha float64
		var workers int
		_, err := fmt.Sscan(requests.Text(), &spec, &alpha, &workers)
		check(err)
		if answerTiny(spec, alpha, &capacity.Options{Workers: workers}) {
			continue
		}
		channel, options := t.load(spec)
		options.Workers = workers
		start := time.Now()
		result, err := capacity.Compute(context.Background(), channel, alpha, options)
		elapsed := time.Since(start)
		check(err)
		fmt.Println(elapsed.Nanoseconds(), result.Lower, result.Upper)
	}
}

// load takes the name of a problem in the zoo, or else a family.
func (t *timer) load(spec string) (*capacity.Channel, *capacity.Options) {
	for _, problems := range zoo.Sets {
		for _, p := range problems {
			if p.Name == spec {
				options := t.Load(p)
				return t.Channel, options
			}
		}
	}
	if spec != t.spec {
		channel, err := family.New(context.Background(), spec)
		check(err)
		t.spec, t.family = spec, channel
	}
	return t.family, new(capacity.Options)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
