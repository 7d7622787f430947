"""The HTTP server behind `bsnlp-faq serve`. Nothing here is public; docs/server.md describes its routes."""
