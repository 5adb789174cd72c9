"""What `import dlcompile` offers: text in, and results that carry their guarantee out."""
