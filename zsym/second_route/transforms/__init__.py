"""The checks of transforms and difference equations."""
