"""Asks Django for five random active questions, and prints what happened."""

import json
import os

import django
from django.conf import settings
from django.db import connection, models


def main():
    settings.configure(DATABASES={"default": {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": "postgres",
        "HOST": os.environ["PGHOST"],
        "PORT": os.environ["PGPORT"],
    }})
    django.setup()

    class Question(models.Model):
        active = models.BooleanField()
        text = models.TextField()

        class Meta:
            app_label = "quiz"

    with connection.schema_editor() as schema:
        schema.create_model(Question)
    Question.objects.bulk_create(
        Question(id=i, active=i % 3 == 0, text=f"Question {i}")
        for i in range(1, 6001)
    )
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE quiz_question")
        cursor.execute("SELECT setseed(0)")

    def five():
        return Question.objects.filter(active=True).order_by("?")[:5]

    print(json.dumps({
        "plan": five().explain(),
        "draws": [[[q.id, q.text] for q in five()] for _ in range(2)],
    }))


if __name__ == "__main__":
    main()
