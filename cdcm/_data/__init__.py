"""What a DNO's file means: its year and rules, schedules of charges, carrying and maps."""
