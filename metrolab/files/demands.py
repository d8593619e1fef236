"""What pydantic demands of a value, as messages. Their English is pydantic's own."""

from decimal import Decimal

from pydantic_core import ErrorDetails

from metrolab.messages import Message, plural

_SIMPLE = {
    "finite_number": Message("schema.not_finite", "should be a finite number"),
    "bool_type": Message("schema.not_a_boolean", "should be a valid boolean"),
    "date_type": Message("schema.not_a_date", "should be a valid date"),
    "datetime_type": Message("schema.not_a_moment", "should be a valid datetime"),
    "timezone_aware": Message("schema.no_time_zone", "should have timezone info"),
    "int_parsing": Message(
        "schema.not_an_integer", "should be a valid integer, unable to parse string as an integer"
    ),
    "int_from_float": Message(
        "schema.has_a_fraction", "should be a valid integer, got a number with a fractional part"
    ),
    "float_parsing": Message(
        "schema.not_a_number", "should be a valid number, unable to parse string as a number"
    ),
    "extra_forbidden": Message("schema.extra_key", "Extra inputs are not permitted"),
}
# By pydantic's name for each.
_COLLECTIONS = {
    "list": Message("schema.list", "List"),
    "tuple": Message("schema.tuple", "Tuple"),
    "dictionary": Message("schema.dictionary", "Dictionary"),
    "value": Message("schema.value", "Value"),
}


def _bound(limit: object) -> str:
    """Writes a limit with neither an exponent nor a needless ".0"."""
    return f"{Decimal(repr(limit)).normalize():f}" if isinstance(limit, float) else str(limit)


def _choices(expected: str) -> str:
    """Lets the "or" in pydantic's list of choices be translated."""
    others, _, last = expected.rpartition(" or ")  # no message
    return Message("schema.choices", "{others} or {last}", others=others, last=last) if others else last


def _unmet_length(error: ErrorDetails) -> Message:
    limits = error["ctx"]
    kind, found = (
        _COLLECTIONS.get(limits["field_type"].lower(), limits["field_type"]),
        limits["actual_length"],
    )
    if error["type"] == "too_short":
        return plural(
            "schema.too_few_items",
            "{kind} should have at least {count} item after validation, not {found}",
            "{kind} should have at least {count} items after validation, not {found}",
            count=limits["min_length"],
            kind=kind,
            found=found,
        )
    return plural(
        "schema.too_many_items",
        "{kind} should have at most {count} item after validation, not {found}",
        "{kind} should have at most {count} items after validation, not {found}",
        count=limits["max_length"],
        kind=kind,
        found=found,
    )


def unmet_demand(error: ErrorDetails) -> Message:
    """Says what a value should have been, as in "should be greater than 0"."""
    limits = error.get("ctx", {})
    match error["type"]:
        case "greater_than":
            return Message("schema.not_greater", "should be greater than {limit}", limit=_bound(limits["gt"]))
        case "greater_than_equal":
            return Message(
                "schema.too_small", "should be greater than or equal to {limit}", limit=_bound(limits["ge"])
            )
        case "less_than":
            return Message("schema.not_less", "should be less than {limit}", limit=_bound(limits["lt"]))
        case "less_than_equal":
            return Message(
                "schema.too_large", "should be less than or equal to {limit}", limit=_bound(limits["le"])
            )
        case "literal_error" | "enum":
            return Message("schema.not_a_choice", "should be {choices}", choices=_choices(limits["expected"]))
        case "string_pattern_mismatch":
            return Message(
                "schema.pattern_mismatch", "should match pattern '{pattern}'", pattern=limits["pattern"]
            )
        case "string_too_short":
            return plural(
                "schema.text_too_short",
                "should have at least {count} character",
                "should have at least {count} characters",
                count=limits["min_length"],
            )
        case "string_too_long":
            return plural(
                "schema.text_too_long",
                "should have at most {count} character",
                "should have at most {count} characters",
                count=limits["max_length"],
            )
        case "too_short" | "too_long":
            return _unmet_length(error)
    # A plug-in's model may demand anything else.
    reason = error["msg"].removeprefix("Input ").removeprefix("String ")  # no message
    return _SIMPLE.get(error["type"]) or Message("schema.invalid", "{reason}", reason=reason)
