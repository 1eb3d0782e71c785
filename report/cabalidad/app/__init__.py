"""The page that `cabalidad app` opens in a browser. It holds no demography, and keeps every choice in study.toml."""
