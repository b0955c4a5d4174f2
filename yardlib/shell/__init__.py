"""All that stands around the methods: it reads files, words results and publishes them."""
