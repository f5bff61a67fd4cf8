"""A whole group submits at the deadline, to two server processes on one database."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import httpx2

from tests.support.course import Course
from tests.support.server import Server, where

STUDENTS = 30


def test_each_submission_lands_once_even_with_a_double_click(site, settings, tmp_path):
    together = threading.Barrier(2 * STUDENTS)
    with ExitStack() as stack:
        servers = [stack.push(Server(tmp_path, **where(settings))) for _ in range(2)]
        course = Course(site, ranges={"length_percent": [80, 120]})
        students = [course.student(f"student{number}") for number in range(STUDENTS)]
        urls = [server.__enter__().url for server in servers]
        http = stack.enter_context(httpx2.Client(timeout=120, trust_env=False))

        def click(number):
            student = students[number // 2]
            together.wait(60)
            reply = http.post(
                f"{urls[number % 2]}/api/v1{student.work}/attempts",
                headers={"Authorization": f"Bearer {student.token}"},
                files={"file": ("work.pdf", b"%PDF-" + student.email.encode())},
            )
            assert reply.status_code == 201, reply.text
            return reply.json()["receipt"]

        with ThreadPoolExecutor(2 * STUDENTS) as clients:
            receipts = [*clients.map(click, range(2 * STUDENTS))]

    assert receipts[::2] == receipts[1::2]
    landed = [a["receipt"] for line in course.table().values() for a in line["work"]["attempts"]]
    assert sorted(landed) == sorted({*receipts})
    assert len(landed) == STUDENTS
