"""Heat transfer: numbers in, numbers out, no I/O. SI units, with temperatures in °C."""
