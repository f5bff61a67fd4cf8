"""Hold all code that uses the database: storage, accounts, projects, logs, coursework and jobs."""
