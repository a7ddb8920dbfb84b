"""A few requests, each graded against mpmath itself."""

from collections.abc import Sequence
from contextlib import closing

import numpy as np

from truetail.grading import measure
from truetail.grading.grades import Grade, Grader
from truetail.grading.standard import Standard
from truetail.inputs.selection import CUSTOM
from truetail.model.batch import Batch
from truetail.model.request import Request
from truetail.subjects.callables.arrays import answers_in_arrays
from truetail.subjects.model import Answers, Status, Subject
from truetail.truth import service
from truetail.workflows.options import Options


def grade_each(subject: Subject, requests: Sequence[Request], options: Options) -> list[tuple[Grade, float]]:
    """Each grade, with its allowance as a relative error."""
    standard, settings, tell = options.standard, options.settings, options.tell
    graded = []
    with closing(subject.start(settings)) as session:
        for request in requests:
            batch, offered = _batch(request, standard), subject.offers(request.function)
            answers = session.answer(batch) if offered else Answers.filled(1, Status.UNSUPPORTED)
            if not (domain := subject.domain(request.function)).holds(batch).all():
                tell(f"{subject.name} states a domain for {request.function}: {domain}")
            for remark in answers.remarks:
                tell(f"{subject.name}: {remark}")
            own = standard.for_function(subject, request.function)
            worst = grade_answer(request, answers, own, subject.name)
            # A run gives a vectorized subject whole arrays, and what failed there must fail here too.
            for other in answers_in_arrays(session, batch, settings) if answers.vectorized and worst[0].passed else ():
                found = grade_answer(request, other, own, subject.name)
                worst = min(worst, found, key=lambda one: (one[0].passed, one[0].digits or 0))
                if not worst[0].passed:
                    break
            graded.append(worst)
    return graded


def grade_answer(request: Request, answers: Answers, standard: Standard, subject: str = "") -> tuple[Grade, float]:
    batch = _batch(request, standard)
    grader = Grader(batch, standard, service.exact_truths(batch))
    allowance = measure.allowances(grader.sensitivities(np.arange(1)), grader.truths, standard.dtype)
    return grader.grade(answers, subject, CUSTOM).grade(0), float(allowance[0])


def _batch(request: Request, standard: Standard) -> Batch:
    return Batch.grouped([request])[0].rounded(standard.dtype)
