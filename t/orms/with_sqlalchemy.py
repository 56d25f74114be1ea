"""Runs examples under SQLAlchemy; t/010_orms.pl gives the arguments and reads the output."""

import json
import sys
from typing import Any

from sqlalchemy import (Boolean, Column, ForeignKey, Integer, Text, create_engine, func, inspect,
                        select, tablesample, text)
from sqlalchemy.orm import Session, aliased, declarative_base, joinedload, relationship

Base: Any = declarative_base()


class Category(Base):
    __tablename__ = "categories"
    id = Column(Integer, primary_key=True)
    name = Column(Text)


class Answer(Base):
    __tablename__ = "answers"
    id = Column(Integer, primary_key=True)
    question_id = Column(ForeignKey("questions.id"))


class Question(Base):
    __tablename__ = "questions"
    id = Column(Integer, primary_key=True)
    category_id = Column(ForeignKey("categories.id"))
    active = Column(Boolean)
    text = Column(Text)
    category = relationship(Category)
    answers = relationship(Answer)


def describe(question: Question) -> dict[str, Any]:
    row = {"id": question.id, "text": question.text}
    unloaded = inspect(question).unloaded
    if "category" not in unloaded:
        row["category"] = question.category.name
    if "answers" not in unloaded:
        row["answers"] = sorted(answer.id for answer in question.answers)
    return row


def run(session: Session, examples: str, names: list[str]) -> dict[str, Any]:
    scope = {"session": session, "Question": Question, "aliased": aliased, "func": func,
             "joinedload": joinedload, "select": select, "tablesample": tablesample, "text": text}
    exec(examples, scope)
    return {"plan": scope["plan"], **{name: list(map(describe, scope[name])) for name in names}}


def main(first_statement: str, examples: str, rounds: str, *names: str) -> None:
    with Session(create_engine("postgresql+psycopg2://", future=True), future=True) as session:
        session.execute(text(first_statement))
        print(json.dumps([run(session, examples, list(names)) for _ in range(int(rounds))]))


if __name__ == "__main__":
    main(*sys.argv[1:])
