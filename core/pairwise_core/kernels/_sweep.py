"""Counting a graph's cycles one vertex at a time, and drawing them all with equal chances.

Among the vertices swept so far, a cycle is some *pieces*: paths whose two ends wait for later
vertices. Swept vertices with the same later neighbours form a *class*. What may follow depends only
on the *state*: a square table of how many ends in each class have their other end in each class.
It is held as a row, in which a *cell* is `near · classes + far`.

A *move* puts the next vertex on the cycle or not. It is a `kind`, with the cells of the ends that
the vertex is joined to. State 0 is the finished cycle, and state 1 has no piece yet.

A piece of one vertex has two ends that are alike, so it counts as one half. Closing such a piece
goes there and back along one edge: the total holds one half for each edge beside the true cycles.
"""

import numpy as np

from pairwise_core.kernels._compiling import IntegerRows, Integers, Matrix, Vector, kernel

SKIP, START, EXTEND, JOIN, CLOSE = range(5)
KINDS = 5


@kernel
def _list_moves(
    state: Integers, beside: Integers, cells: Integers, moves: IntegerRows, ways: Vector
) -> int:
    """Fill in each move's kind and cells, and in how many ways it can be made. Return how many."""
    classes = len(beside)
    ends = reachable = 0
    for cell in range(len(state)):
        if state[cell]:
            ends += state[cell]
            if beside[cell // classes]:
                cells[reachable] = cell
                reachable += 1
    moves[0, 0], ways[0], moves[1, 0], ways[1], count = SKIP, 1.0, START, 0.5, 2
    for at in range(reachable):
        cell = cells[at]
        mirror = cell % classes * classes + cell // classes
        moves[count, 0], moves[count, 1], ways[count] = EXTEND, cell, state[cell]
        count += 1
        if ends == 2 and cell <= mirror and beside[cell % classes]:
            moves[count, 0], moves[count, 1], ways[count] = CLOSE, cell, 1.0
            count += 1
        for other in cells[at:reachable]:
            on_other_pieces = state[other] - (other == cell) - (other == mirror)
            if on_other_pieces:
                moves[count, 0], moves[count, 1], moves[count, 2] = JOIN, cell, other
                ways[count] = state[cell] * on_other_pieces / (1 + (other == cell))
                count += 1
    return count


@kernel
def _add_piece(state: Integers, classes: int, one: int, other: int, count: int) -> None:
    if one >= 0 and other >= 0:
        state[one * classes + other] += count
        state[other * classes + one] += count


@kernel
def _make_move(state: Integers, move: Integers, renamed: Integers, own: int, classes: int) -> int:
    """Change a state that is in the new classes already. Return the ends that were taken from
    classes with no later neighbour, or -1 if an end would be left in one."""
    kind, before = move[0], len(renamed)
    if kind == SKIP:
        return 0
    one = other = own
    rescued = 0
    if kind != START:
        near, one = renamed[move[1] // before], renamed[move[1] % before]
        _add_piece(state, classes, near, one, -1)
        rescued += near < 0
    if kind == JOIN:
        near, other = renamed[move[2] // before], renamed[move[2] % before]
        _add_piece(state, classes, near, other, -1)
        rescued += near < 0
    _add_piece(state, classes, one, other, 1)
    return rescued if one >= 0 and other >= 0 else -1


@kernel
def _has_room(state: Integers, room: Integers) -> bool:
    """Whether the later vertices can take all the ends: of each class, and of all together."""
    classes, total = len(room) - 1, 0
    for near in range(classes):
        ends = 0
        for far in range(classes):
            ends += state[near * classes + far]
        if ends > room[near]:
            return False
        total += ends
    return bool(total <= room[classes])


@kernel
def advance(
    states: IntegerRows,
    log_counts: Vector,
    beside: Integers,
    renamed: Integers,
    own: int,
    room: Integers,
    marks: Integers,
    most_states: int,
    most_moves: int,
) -> tuple[IntegerRows, Vector, Integers, IntegerRows, Vector]:
    """Sweep one vertex, which is `beside` some classes. There are no states if over a limit.

    Classes are `renamed`, -1 standing for those with no later neighbour, and the vertex joins
    `own`. `marks` are random numbers, one a cell, whose weighted sum tells states apart.

    Returns the states, the logarithm of the number of ways to each, and the last move into each.
    Then, for each move: its source state, its kind and cells, and the move into the same state
    before it; and its share of the ways that it and those earlier moves bring.
    """
    before, classes = len(beside), len(room) - 1
    onward = np.empty((most_states, classes * classes), np.int64)
    onward_logs, keys = np.empty(most_states), np.empty(most_states, np.int64)
    lasts, slots = np.empty(most_states, np.int64), np.zeros(2 * most_states, np.int64)
    made, shares = np.empty((most_moves, 3), np.int64), np.empty(most_moves)
    cells, state = np.empty(before**2, np.int64), np.empty(classes**2, np.int64)
    carried = np.empty(classes**2, np.int64)
    moves, ways = np.zeros((before**4 + 4, 3), np.int64), np.empty(before**4 + 4)
    for cell in range(len(state)):
        onward[0, cell] = 0
    made[0, 0], made[0, 1], made[0, 2], shares[0] = 0, SKIP, -1, 1.0
    onward_logs[0], lasts[0], reached, count = log_counts[0], 0, 1, 1
    for source in range(1, len(states)):
        stranded = 0
        for cell in range(len(carried)):
            carried[cell] = 0
        for cell in range(before**2):
            if states[source, cell]:
                near, far = renamed[cell // before], renamed[cell % before]
                if near < 0:
                    stranded += states[source, cell]
                elif far >= 0:
                    carried[near * classes + far] += states[source, cell]
        if stranded > 2:
            continue
        for at in range(_list_moves(states[source], beside, cells, moves, ways)):
            if reached == most_states or count == most_moves:
                return onward[:0], onward_logs[:0], lasts[:0], made[:0], shares[:0]
            target = 0
            if moves[at, 0] != CLOSE:
                for cell in range(len(state)):
                    state[cell] = carried[cell]
                if _make_move(state, moves[at], renamed, own, classes) != stranded:
                    continue
                key = 0
                for cell in range(len(state)):
                    key += state[cell] * marks[cell]
                slot = key % len(slots)
                while slots[slot] and keys[slots[slot]] != key:
                    slot = (slot + 1) % len(slots)
                if not slots[slot]:
                    if not _has_room(state, room):
                        continue
                    slots[slot], keys[reached] = reached, key
                    onward_logs[reached], lasts[reached] = -np.inf, -1
                    for cell in range(len(state)):
                        onward[reached, cell] = state[cell]
                    reached += 1
                target = slots[slot]
            brought = log_counts[source] + np.log(ways[at])
            onward_logs[target] = np.logaddexp(onward_logs[target], brought)
            code = (moves[at, 2] * before**2 + moves[at, 1]) * KINDS + moves[at, 0]
            made[count, 0], made[count, 1], made[count, 2] = source, code, lasts[target]
            shares[count], lasts[target] = np.exp(brought - onward_logs[target]), count
            count += 1
    return onward[:reached], onward_logs[:reached], lasts[:reached], made[:count], shares[:count]


@kernel
def step_back(
    states: Integers, lasts: Integers, made: IntegerRows, shares: Vector, chances: Vector
) -> Integers:
    """Draw a move into each of `states`, by the ways that it brings, and put its source there."""
    codes = np.empty(len(states), np.int64)
    for draw in range(len(states)):
        move, chance = lasts[states[draw]], chances[draw]
        while chance >= shares[move] and made[move, 2] >= 0:
            chance = (chance - shares[move]) / (1 - shares[move])
            move = made[move, 2]
        states[draw], codes[draw] = made[move, 0], made[move, 1]
    return codes


@kernel
def _take_piece(
    pieces: IntegerRows, weights: Vector, count: int, cell: int, classes: Integers, chance: float
) -> tuple[int, int, float]:
    """Remove a piece by a random end in the cell. Return that end, the other one, and the weight
    from the other one. `classes` has each vertex's class, and last their number."""
    near, far = cell // classes[-1], cell % classes[-1]
    matches = 0
    for at in range(count):
        one, other = classes[pieces[at, 0]], classes[pieces[at, 1]]
        matches += int(one == near and other == far) + int(other == near and one == far)
    wanted = int(chance * matches)
    for at in range(count):
        for side in range(2):
            end, other = pieces[at, side], pieces[at, 1 - side]
            if classes[end] == near and classes[other] == far:
                if not wanted:
                    weight = weights[at] if side else -weights[at]
                    pieces[at, 0], pieces[at, 1] = pieces[count - 1, 0], pieces[count - 1, 1]
                    weights[at] = weights[count - 1]
                    return end, other, weight
                wanted -= 1
    return 0, 0, np.nan


@kernel
def replay(residuals: Matrix, classes: IntegerRows, codes: IntegerRows, chances: Matrix) -> Vector:
    """The weight of a cycle for each row of moves, which are made on random ends of their cells.

    `classes[vertex]` is as `_take_piece` needs it, before that vertex is swept.
    """
    size = len(residuals)
    around = np.empty(len(codes))
    pieces, weights = np.empty((size, 2), np.int64), np.empty(size)
    for draw in range(len(codes)):
        count = 0
        for vertex in range(size):
            kind, cells = codes[draw, vertex] % KINDS, codes[draw, vertex] // KINDS
            if kind == SKIP:
                continue
            known = classes[vertex]
            first, last, weight = vertex, vertex, 0.0
            if kind != START:
                cell, chance = cells % known[-1] ** 2, chances[draw, 2 * vertex]
                end, first, weight = _take_piece(pieces, weights, count, cell, known, chance)
                weight, count = weight + residuals[end, vertex], count - 1
            if kind == CLOSE:
                around[draw] = weight + residuals[vertex, first]
                break
            if kind == JOIN:
                cell, chance = cells // known[-1] ** 2, chances[draw, 2 * vertex + 1]
                end, last, rest = _take_piece(pieces, weights, count, cell, known, chance)
                weight, count = weight + residuals[vertex, end] - rest, count - 1
            pieces[count, 0], pieces[count, 1], weights[count] = first, last, weight
            count += 1
    return around
