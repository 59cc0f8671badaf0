"""The computer follows a video's ants, part by part, on any number of workers."""
