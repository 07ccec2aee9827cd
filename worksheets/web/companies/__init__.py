"""The pages of companies and their facilities, equipment and products."""
