"""The price files that market operators publish, as they are downloaded. Each has a module for its quirks."""
