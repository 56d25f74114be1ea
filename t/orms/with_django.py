"""Runs examples under Django; t/010_orms.pl gives the arguments and reads the output."""

import json
import os
import sys
from typing import Any

import django
from django.conf import settings
from django.db import connection, models

settings.configure(DATABASES={"default": {"ENGINE": "django.db.backends.postgresql",
                                          "NAME": os.environ["PGDATABASE"]}},
                   INSTALLED_APPS=["__main__"])
django.setup()


class Category(models.Model):
    name = models.TextField()

    class Meta:
        db_table = "categories"


class Question(models.Model):
    category = models.ForeignKey(Category, models.CASCADE)
    active = models.BooleanField()
    text = models.TextField()

    class Meta:
        db_table = "questions"


class Answer(models.Model):
    question = models.ForeignKey(Question, models.CASCADE)
    correct = models.BooleanField()

    class Meta:
        db_table = "answers"


def describe(question: Question) -> dict[str, Any]:
    row = {"id": question.id, "text": question.text}
    if Question.category.is_cached(question):
        row["category"] = question.category.name
    return row


def run(examples: str, names: list[str]) -> dict[str, Any]:
    scope = {"Question": Question, "Answer": Answer,
             "Exists": models.Exists, "OuterRef": models.OuterRef,
             "Func": models.Func, "FloatField": models.FloatField, "__name__": __name__}
    exec(examples, scope)
    return {"plan": scope["plan"], **{name: list(map(describe, scope[name])) for name in names}}


def main(first_statement: str, examples: str, rounds: str, *names: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(first_statement)
    print(json.dumps([run(examples, list(names)) for _ in range(int(rounds))]))


if __name__ == "__main__":
    main(*sys.argv[1:])
