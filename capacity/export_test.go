package capacity

// WithoutShortPath has the plan give a small channel the listed route.
func WithoutShortPath(options Options) *Options {
	options.noShortPath = true
	return &options
}
