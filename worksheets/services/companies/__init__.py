"""Companies and their facilities, equipment and products."""
