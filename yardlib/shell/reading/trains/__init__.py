"""The fourth stage: from the wagons of all files to trains, each counted once and checked."""
