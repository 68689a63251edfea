"""The bundled examples, by command."""
