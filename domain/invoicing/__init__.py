"""What has been invoiced, to whom, by whom, and at which VAT rate."""
