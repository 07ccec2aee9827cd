"""What every page uses: permissions, middleware, forms, tables, errors and template filters."""
