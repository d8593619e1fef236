"""What every simulated operator does alike."""

from metrolab.dialogue.prompts import Prompt


def usual_answer(prompt: Prompt) -> str:
    """The item has just come in, all is well with it, and an odd reading is what the display showed."""
    if prompt.topic == "soak":
        return "0"
    return "yes" if prompt.kind == "yes_no" else prompt.default or ""
