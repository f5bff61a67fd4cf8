"""Everything that touches the database: storage, accounts, projects, logs, coursework and jobs."""
