"""What the other folders share: errors, stored files, YAML, pages and plotting. None of it is public."""
