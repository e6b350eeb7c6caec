package main

import (
	"context"
	"fmt"
	"time"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
)

// So many channels keep the branch predictor from learning them by heart.
const tinyCount = 1000

var tinyChannels = map[int][]*capacity.Channel{}

// answerTiny serves the specs "n:reused" and "n:batch": random n×n channels, solved by a reused
// Solver or as a batch. Its answer has the means over the channels. It reports false for other specs.
func answerTiny(spec string, alpha float64, options *capacity.Options) bool {
	var n int
	var call string
	if _, err := fmt.Sscanf(spec, "%d:%s", &n, &call); err != nil {
		return false
	}
	for seed := len(tinyChannels[n]); seed < tinyCount; seed++ {
		channel, err := family.New(context.Background(), fmt.Sprintf("random:%d,%d,%d", n, n, seed))
		check(err)
		tinyChannels[n] = append(tinyChannels[n], channel)
	}
	solve := solveInTurn
	if call == "batch" {
		solve = solveAsBatch
	}
	start := time.Now()
	lower, upper := solve(tinyChannels[n], alpha, options)
	fmt.Println(float64(time.Since(start))/tinyCount, lower/tinyCount, upper/tinyCount)
	return true
}

var reused capacity.Solver

func solveInTurn(channels []*capacity.Channel, alpha float64, options *capacity.Options) (lower, upper float64) {
	for _, channel := range channels {
		result, err := reused.Solve(context.Background(), channel, alpha, options)
		check(err)
		lower, upper = lower+result.Lower, upper+result.Upper
	}
	return lower, upper
}

func solveAsBatch(channels []*capacity.Channel, alpha float64, options *capacity.Options) (lower, upper float64) {
	results, err := capacity.ComputeBatch(context.Background(), channels, alpha, options)
	check(err)
	for _, result := range results {
		lower, upper = lower+result.Lower, upper+result.Upper
	}
	return lower, upper
}
