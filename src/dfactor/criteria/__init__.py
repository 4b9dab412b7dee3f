"""Criteria that find a right factor or prove that there is none."""
