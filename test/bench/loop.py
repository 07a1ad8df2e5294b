# floor.c, in Python with libgpiod 1.
import gpiod

chip = gpiod.Chip("gpiochip0")
button, light = chip.get_line(25), chip.get_line(12)
button.request("loop", gpiod.LINE_REQ_EV_BOTH_EDGES, gpiod.LINE_REQ_FLAG_BIAS_PULL_UP)
light.request("loop", gpiod.LINE_REQ_DIR_OUT)
level = 0
while True:
    if button.event_read().type == gpiod.LineEvent.FALLING_EDGE:
        level ^= 1
        light.set_value(level)
