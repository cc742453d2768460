"""What to do next: revisit an answer, repair, ask a question, or fill in the gaps."""

from pairwise_core.advice._advice import (
    AdviceInput,
    advice_of,
    advice_work,
    advise,
)
from pairwise_core.advice._circles import count_circles
from pairwise_core.advice._completion import (
    Completion,
    CompletionInput,
    complete,
    completion_json,
    completion_of,
    completion_work,
)
from pairwise_core.advice._questions import (
    Questionnaire,
    QuestionnaireInput,
    plan_questions,
    questionnaire_of,
    questionnaire_work,
)
from pairwise_core.advice._results import Advice, Circle, Circles, PairAdvice
from pairwise_core.advice._revisit import worst_judgments

__all__ = [
    "Advice",
    "AdviceInput",
    "Circle",
    "Circles",
    "Completion",
    "CompletionInput",
    "PairAdvice",
    "Questionnaire",
    "QuestionnaireInput",
    "advice_of",
    "advice_work",
    "advise",
    "complete",
    "completion_json",
    "completion_of",
    "completion_work",
    "count_circles",
    "plan_questions",
    "questionnaire_of",
    "questionnaire_work",
    "worst_judgments",
]
