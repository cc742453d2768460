"""What to do next: revisit an answer, repair, ask a question, or fill in the gaps."""

from pairwise_core.advice._advice import Advice, AdviceOptions, advice_of, advise
from pairwise_core.advice._completion import Completion, CompletionOptions, complete, completion_of
from pairwise_core.advice._questions import (
    Questionnaire,
    QuestionnaireInput,
    plan_questions,
    questionnaire_of,
)

__all__ = [
    "Advice",
    "AdviceOptions",
    "Completion",
    "CompletionOptions",
    "Questionnaire",
    "QuestionnaireInput",
    "advice_of",
    "advise",
    "complete",
    "completion_of",
    "plan_questions",
    "questionnaire_of",
]
