"""A worksheet's content as an applicant reads it. Nothing here changes the content, which signatures cover.

A signed record keeps the content of its day, so every key that a later release added is optional.
"""
