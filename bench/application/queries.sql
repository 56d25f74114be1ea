-- Random picks in the shapes that open-source applications, ORMs and tools send, restated on
-- schema.sql.  Random Order should speed up those marked "fast", and must not slow the others.

-- fast: indexed filter, 30%
SELECT * FROM item WHERE owner_id = ANY ('{1}'::int[]) AND visible AND deleted IS NULL
ORDER BY random() LIMIT 100;

-- fast: GIN filter, 10%
SELECT * FROM item WHERE tags @> ARRAY['t3'] ORDER BY random() LIMIT 20;

-- fast: no filter, with OFFSET
SELECT * FROM item ORDER BY random() LIMIT 20 OFFSET 0;

-- fast: unindexed filter, 8%
SELECT * FROM item WHERE status = 2 ORDER BY random() LIMIT 1;

-- fast: indexed filter, 10%
SELECT * FROM item WHERE owner_id = 2 ORDER BY random() LIMIT 10;

-- fast: a pick among a pick's children
SELECT * FROM item
WHERE parent_id IN (SELECT id FROM item WHERE parent_id IS NULL AND votes > 1 ORDER BY random()
  LIMIT 1)
ORDER BY random() LIMIT 5;

-- fast: left join to one; indexed filter
SELECT i.*, to_json(d) AS detail FROM item i LEFT JOIN item_detail d ON d.item_id = i.id
WHERE i.owner_id = ANY ('{1}'::int[]) AND i.visible AND i.deleted IS NULL
ORDER BY random() LIMIT 10;

-- fast: two filtering joins to one
SELECT e.* FROM event e JOIN item i ON i.id = e.item_id JOIN collection c ON c.id = i.collection_id
WHERE c.enabled AND e.kind = 1 ORDER BY random() LIMIT 25;

-- fast: filtering join to many
SELECT i.* FROM item i JOIN event e ON e.item_id = i.id WHERE e.kind = 2 ORDER BY random() LIMIT 1;

-- fast: semi join, 85%
SELECT * FROM item WHERE id IN (SELECT item_id FROM item_detail WHERE usable)
ORDER BY random() LIMIT 50;

-- fast: anti join and two parents
SELECT i.*, a.name, c.name FROM item i LEFT JOIN account a ON a.id = i.owner_id
LEFT JOIN collection c ON c.id = i.collection_id LEFT JOIN claim k ON k.item_id = i.id
WHERE i.starred AND i.created < '2025-12-11' AND i.visible AND k.id IS NULL
ORDER BY random() LIMIT 3;

-- fast: link table, for each outer row
SELECT b.id, (SELECT i.digest FROM item i JOIN item_label l ON l.item_id = i.id WHERE l.label_id =
  b.id AND i.owner_id = 2 AND i.visible ORDER BY random() LIMIT 1)
FROM label b WHERE b.id BETWEEN 10 AND 19;

-- fast: DISTINCT with `random()` in the output
SELECT DISTINCT id, title, random() FROM item WHERE owner_id = 2 AND visible
ORDER BY random() LIMIT 7;

-- fast: GROUP BY over three joins
SELECT i.id, i.title, a.name, g.name, min(e.created), sum((e.kind = 1)::int) FROM item i
JOIN account a ON a.id = i.owner_id JOIN category g ON g.id = i.category_id
LEFT JOIN event e ON e.item_id = i.id WHERE i.visible AND i.deleted IS NULL
GROUP BY i.id, a.id, g.id ORDER BY random() LIMIT 20 OFFSET 0;

-- fast: GROUP BY with HAVING
SELECT i.id FROM item i LEFT JOIN event e ON e.item_id = i.id WHERE i.collection_id = 1
AND i.status = 0 GROUP BY i.id HAVING count(e.id) FILTER (WHERE e.account_id <> 7) = 2
ORDER BY random() LIMIT 50;

-- fast: a sort key after `random()`
SELECT * FROM item ORDER BY random(), id DESC LIMIT 42 OFFSET 0;

-- fast: jsonb filter, 20%, planned as 0.5%
SELECT * FROM item WHERE attrs ->> 'lang' = 'fr' ORDER BY random() LIMIT 10;

-- fast: GIN filter, 0.5%
SELECT * FROM item WHERE tags @> ARRAY['u42'] ORDER BY random() LIMIT 1;

-- fast: partial index, 1%
SELECT * FROM item WHERE pending ORDER BY random() LIMIT 50;

-- fast: eager-loaded parent
SELECT i.id, i.title, a.name FROM item i JOIN account a ON a.id = i.owner_id
ORDER BY random() LIMIT 5;

-- fast: `random()` in the output
SELECT *, random() AS r FROM item ORDER BY r LIMIT 100;

-- fast: LIMIT outside a subquery
SELECT * FROM (SELECT * FROM item ORDER BY random()) shuffled LIMIT 1;

-- fast: `row_number()` at most n
SELECT id, title FROM (SELECT *, row_number() OVER (ORDER BY random()) AS place FROM item) s
WHERE place <= 100;

-- no slower: EXISTS and NOT IN
SELECT id FROM item i WHERE collection_id = 1 AND status = 0
AND NOT (id IN (SELECT DISTINCT e.item_id FROM event e JOIN item t ON t.id = e.item_id WHERE
  e.account_id = 7 AND t.collection_id = 1))
AND EXISTS (SELECT 1 FROM event g WHERE g.item_id = i.id AND g.gold) ORDER BY random() LIMIT 50;

-- no slower: filtering left join, LIMIT 3000
SELECT i.id FROM item i LEFT JOIN category g ON g.id = i.category_id WHERE i.visible
AND i.deleted IS NULL AND i.status < 2 AND (g.id IS NULL OR g.enabled)
ORDER BY random() LIMIT 3000;

-- no slower: a sort key before `random()`
SELECT i.*, d.maker FROM item i LEFT JOIN claim k ON k.item_id = i.id
LEFT JOIN item_detail d ON d.item_id = i.id WHERE i.collection_id = 2
AND (k.id IS NULL OR k.account_id = 7) AND i.status IN (0, 2) AND i.deleted IS NULL
AND i.priority = 0
AND NOT (i.status <> 0 AND i.id IN (SELECT item_id FROM event WHERE account_id = 7 AND created >=
  '2025-12-31 23:00'))
ORDER BY i.status, random() LIMIT 1;

-- no slower: `random()` times a weight
SELECT * FROM item WHERE status = 0 AND attrs ->> 'lang' = 'fr'
ORDER BY random() * (votes + 1) DESC LIMIT 25;

-- no slower: SKIP LOCKED inside DELETE
DELETE FROM job
WHERE id = (SELECT id FROM job ORDER BY random() LIMIT 1 FOR UPDATE SKIP LOCKED) RETURNING *;

-- no slower: selective GIN and date filters
SELECT id, title, tags FROM item WHERE visible AND tags && ARRAY['t1', 't2', 'u7']
AND (score > 15 OR votes > 7) AND id <> 999000 AND owner_id <> 77 AND created > '2025-12-27'
ORDER BY random() LIMIT 3;

-- no slower: no LIMIT
SELECT * FROM item WHERE NOT (id IN (SELECT item_id FROM event WHERE account_id = 99))
AND id IN (SELECT item_id FROM item_detail WHERE usable) ORDER BY random();

-- no slower: DISTINCT ON in a subquery
SELECT t.thread_id FROM (SELECT DISTINCT ON (thread_id) thread_id FROM item WHERE visible) t
ORDER BY random() LIMIT 1;

-- no slower: tiny table
SELECT * FROM notice ORDER BY random() LIMIT 1;

-- no slower: two tags that never meet
SELECT * FROM item WHERE tags @> ARRAY['t1', 't2'] ORDER BY random() LIMIT 1;

-- no slower: correlated filters, no match
SELECT * FROM item WHERE collection_id = 1 AND created > '2025-01-01' ORDER BY random() LIMIT 1;

-- no slower: NOT IN that leaves 1%
SELECT id FROM item WHERE collection_id = 1 AND id NOT IN (SELECT generate_series(600001, 699000))
ORDER BY random() LIMIT 50;

-- no slower: join with no match
SELECT i.* FROM item i JOIN item_detail d ON d.item_id = i.id WHERE d.size + i.votes < 0
ORDER BY random() LIMIT 5;
