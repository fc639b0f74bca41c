"""What a report says, whether as a page or as a workbook."""
