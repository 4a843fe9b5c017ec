"""The site's folders and listings, and single files on request."""
