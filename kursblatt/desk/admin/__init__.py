from kursblatt.desk.admin import announcements, journal, master_data, people, settings

__all__ = ["announcements", "journal", "master_data", "people", "settings"]
