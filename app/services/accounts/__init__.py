"""Who is who: accounts, signing in, links, tokens and organisations."""
