"""Values as people type them: numbers, arithmetic, lists, facts, dates, periods and units."""
