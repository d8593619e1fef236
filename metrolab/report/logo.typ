// PDF/A needs a date; this trial page is thrown away.
#set document(date: datetime(year: 2000, month: 1, day: 1))
#image(bytes(json(bytes(sys.inputs.content)).logo), width: 70mm)
