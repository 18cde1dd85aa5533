"""Phase reduction: from the equations of an oscillator to its cycle, its response curve and its isochrons."""
