"""Mathematics: no input, no output, and nothing imported from above."""
