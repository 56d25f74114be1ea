-- What the examples of docs/orms.md query.  Every id tells the rest of its row.
CREATE EXTENSION vitter_tsm;

CREATE TABLE categories (id int PRIMARY KEY, name text NOT NULL);
CREATE TABLE questions (id int PRIMARY KEY, category_id int NOT NULL,
                        active boolean NOT NULL, text text NOT NULL);
CREATE TABLE answers (id int PRIMARY KEY, question_id int NOT NULL, correct boolean NOT NULL);

INSERT INTO categories SELECT id, 'Category ' || id FROM generate_series(0, 9) id;
INSERT INTO questions
SELECT id, id % 10, id % 3 = 0, 'Question ' || id FROM generate_series(1, 30000) id;

-- Odd questions have one wrong answer; even ones have two correct ones besides.
INSERT INTO answers
SELECT 10 * id + place, id, place > 0
FROM questions, generate_series(0, 2 - 2 * (id % 2)) place;

ALTER TABLE questions ADD FOREIGN KEY (category_id) REFERENCES categories;
ALTER TABLE answers ADD FOREIGN KEY (question_id) REFERENCES questions;
CREATE INDEX ON answers (question_id);
VACUUM ANALYZE;
