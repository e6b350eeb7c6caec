// Package operations turns a request of the Python package into calls of the library, and their results into a reply.
package operations

import (
	"context"
	"fmt"
	"runtime/debug"

	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

// An operation writes its results to reply.
type operation func(ctx context.Context, r *Request, reply *message.Reply) error

var operations = map[string]operation{
	"capacity":            solve,
	"rate_distortion":     findRates,
	"verify_rate":         verifyRate,
	"exponents":           findExponents,
	"confidence_interval": findInterval,
	"verify_capacity":     verifyCapacity,
	"information":         measureInformation,
	"conditional_entropy": measureConditionalEntropy,
	"gallager_e0":         measureE0,
	"entropy":             measureEntropy,
	"divergence":          measureDivergence,
	"tilt":                tilt,
}

// Run returns the reply. That has the results and perhaps a "warning", or else an "error" and the name of its "exception".
func (r *Request) Run(ctx context.Context) []byte {
	var reply message.Reply
	err := r.perform(ctx, &reply)
	if err != nil {
		reply = message.Reply{}
		reply.Word("exception", exceptionFor(err))
		reply.Word("error", inPythonsWords.Replace(err.Error()))
	}
	return reply.Bytes()
}

func (r *Request) perform(ctx context.Context, reply *message.Reply) (err error) {
	if r.malformed != nil {
		return invalid("%v", r.malformed)
	}
	// A panic would end the interpreter.
	defer func() {
		failure := recover()
		if failure != nil {
			err = fmt.Errorf("a fault in alphacap: %v\n%s", failure, debug.Stack())
		}
	}()
	return operations[r.operation](ctx, r, reply)
}
