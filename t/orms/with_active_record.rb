# Runs examples under Active Record; t/010_orms.pl gives the arguments and reads the output.

require "active_record"
require "json"

class Category < ActiveRecord::Base
end

class Answer < ActiveRecord::Base
end

class Question < ActiveRecord::Base
  belongs_to :category
  has_many :answers
end

def describe(question)
  row = { id: question.id, text: question.text }
  row[:category] = question.category.name if question.association(:category).loaded?
  row[:answers] = question.answers.map(&:id).sort if question.answers.loaded?
  row
end

def run(examples, names)
  scope = binding
  scope.eval(examples)
  names.to_h { |name| [name, scope.local_variable_get(name).map { |question| describe(question) }] }
       .merge(plan: scope.local_variable_get(:plan))
end

first_statement, examples, rounds, *names = ARGV
ActiveRecord::Base.establish_connection(adapter: "postgresql", database: ENV.fetch("PGDATABASE"))
Question.connection.execute(first_statement)
puts JSON.generate(Array.new(Integer(rounds)) { run(examples, names) })
