"""A circuit made ready to run: only the cells that matter, each linked to its readers."""
cimport cython

from metaheur_kernels._incremental.circuit cimport NO_CELL, ZERO
from metaheur_kernels._incremental.operations cimport (
    BIN, CONSTANT, DEPOSIT, INDEX, INPUT, MAXIMUM, REAL_SUM, TAIL, WHOLE_SUM, is_common,
)
from metaheur_kernels.arrays cimport check_range

# A count of readers that keeps a cell from being merged into one of them.
cdef int SEVERAL = 2


@cython.final
cdef class Graph:
    """`Graph(circuit, value, couplings, tilt, violation, first_constraint, constraints, complain)`.

    The value and the violation are sums that nothing reads, and the violation's terms are the
    constraints, which are cells in a row. `complain(values)` returns the exception for values at
    which an index is out of range, the value is NaN, or a constraint is negative or NaN.
    """

    def __cinit__(
        self, Circuit circuit not None, int value, Couplings couplings, int tilt, int violation,
        int first_constraint, int constraints, complain,
    ):
        self.inputs, self.constraints, self.complain = circuit.inputs, constraints, complain
        self.tables, self.couplings = circuit.tables, couplings
        results = [value, violation, tilt, *range(1, self.inputs + 1)]
        results += range(first_constraint, first_constraint + constraints)
        cdef vector[int] readers = self.count_readers(circuit, results)
        # A whole sum that only one other reads is merged into it, and so gets no number.
        cdef vector[int] numbers = vector[int](readers.size(), NO_CELL)
        cdef int i, origin
        for i in range(<int>readers.size()):
            origin = i + 1 if i < self.inputs else 0 if i == self.inputs else i
            if readers[origin] >= (SEVERAL if circuit.recipes[origin].op == WHOLE_SUM else 1):
                numbers[origin] = self.origins.size()
                self.origins.push_back(origin)
        cdef vector[int] places = vector[int](self.origins.size(), -1)
        self.cells.reserve(self.origins.size() + 2)
        self.nodes.reserve(self.origins.size() + 3)
        self.spans.reserve(self.origins.size())
        for origin in self.origins:
            self.add_cell(circuit.recipes[origin], origin, numbers)
            self.cells.back().sum = self.add_terms(circuit, origin, numbers, places)
        self.value, self.violation, self.tilt = numbers[value], numbers[violation], numbers[tilt]
        self.first_constraint = numbers[first_constraint] if constraints else 0
        self.add_tails()
        self.add_shares()
        self.count_links()
        cdef vector[char] is_leaf = self.find_leaves()
        self.find_layers(is_leaf)
        self.link(is_leaf)
        self.find_shortcuts()

    @property
    def size(self):
        """How many cells, links and layers there are."""
        return self.layers.size(), self.links.size(), self.layer_sizes.size()

    cdef vector[int] count_readers(self, Circuit circuit, list results) except *:
        cdef vector[int] readers = vector[int](circuit.recipes.size())
        cdef Recipe* recipe
        cdef int cell, i, kept_bins = NO_CELL
        for cell in results:
            check_range("a cell", cell, 0, readers.size() - 1)
            readers[cell] = SEVERAL
        for cell in range(readers.size() - 1, -1, -1):
            recipe = &circuit.recipes[cell]
            if recipe.op == INDEX:  # NumPy would fail even if nothing came of the index.
                readers[cell] = SEVERAL
            if not readers[cell] or recipe.op == INPUT:
                continue
            if recipe.op == BIN:
                if circuit.recipes[recipe.a].b != kept_bins:
                    kept_bins = circuit.recipes[recipe.a].b
                    keep_tally(recipe[0], kept_bins, readers)
                continue
            for i in range(recipe.first_term, recipe.first_term + recipe.term_count):
                readers[circuit.terms[i].cell] += SEVERAL if recipe.op == REAL_SUM else 1
            if recipe.a != NO_CELL and not recipe.summed:
                readers[recipe.a] += SEVERAL
            if recipe.b != NO_CELL:
                readers[recipe.b] += SEVERAL
        return readers

    cdef void add_cell(self, const Recipe& recipe, int origin, const vector[int]& numbers) noexcept:
        cdef Cell cell = blank_cell(recipe.op)
        cdef Node node = Node(NULL, NULL, 0, NO_CELL, 0)
        if recipe.op == CONSTANT:
            cell.value = recipe.constant
        if recipe.a != NO_CELL and not recipe.summed:
            node.a = numbers[recipe.a]
        if recipe.b != NO_CELL:
            cell.b = recipe.b if recipe.op == BIN else numbers[recipe.b]
        if recipe.summed and is_common(recipe.op):
            cell.form = HINGE if recipe.op == MAXIMUM and recipe.b == ZERO else COMMON
        self.cells.push_back(cell)
        self.nodes.push_back(node)
        self.spans.push_back(recipe.span)
        self.first_terms.push_back(self.terms.size())

    cdef double add_terms(
        self, Circuit circuit, int origin, const vector[int]& numbers, vector[int]& places
    ) noexcept:
        """Append a cell's terms, with those of the sums merged into it, and return the constant.

        `places` has where each cell last stood among the terms, so that it stands there once.
        """
        cdef vector[Term] waiting = vector[Term](1, Term(origin, 1))
        cdef int first = self.terms.size(), source, i
        cdef bint whole = circuit.recipes[origin].op != REAL_SUM
        cdef double constant = 0, weight
        cdef Recipe* recipe
        cdef Term merged
        while not waiting.empty():
            merged = waiting.back()
            waiting.pop_back()
            recipe = &circuit.recipes[merged.cell]
            constant += merged.weight * recipe.constant
            for i in range(recipe.first_term, recipe.first_term + recipe.term_count):
                source, weight = circuit.terms[i].cell, merged.weight * circuit.terms[i].weight
                if numbers[source] == NO_CELL:
                    waiting.push_back(Term(source, weight))
                elif whole and places[numbers[source]] >= first:
                    self.terms[places[numbers[source]]].weight += weight
                else:
                    places[numbers[source]] = self.terms.size()
                    self.terms.push_back(Term(numbers[source], weight))
        return constant

    cdef void add_tails(self) noexcept:
        for i in range(self.origins.size()):
            if self.cells[i].op == REAL_SUM:
                self.cells[i].b = self.cells.size()
                self.cells.push_back(blank_cell(TAIL))
        self.first_terms.resize(self.cells.size() + 1, self.terms.size())
        self.nodes.resize(self.cells.size() + 1, Node(NULL, NULL, 0, NO_CELL, 0))

    cdef void add_shares(self) noexcept:
        cdef int i, cell
        for i in range(self.first_terms[self.value], self.first_terms[self.value + 1]):
            cell = self.terms[i].cell
            self.nodes[cell].share += self.terms[i].weight
            self.cells[cell].share = self.nodes[cell].share

    cdef void sources(self, int cell, vector[Term]& found) noexcept:
        """The cells that link to this one, with the links' weights."""
        cdef Cell* reader = &self.cells[cell]
        cdef int i
        found.clear()
        if cell in (self.value, self.violation) or reader.op in (INPUT, BIN):
            return
        for i in range(self.first_terms[cell], self.first_terms[cell + 1]):
            if self.terms[i].weight:
                found.push_back(self.terms[i])
        if reader.op == REAL_SUM:
            return
        self.add_operand(self.nodes[cell].a, found)
        if reader.op != DEPOSIT:
            self.add_operand(reader.b, found)

    cdef void add_operand(self, int operand, vector[Term]& found) noexcept:
        cdef Term source
        if operand == NO_CELL or self.cells[operand].op == CONSTANT:
            return
        for source in found:
            if source.cell == operand:  # A cell has one link to each of its readers.
                return
        found.push_back(Term(operand, 0))

    cdef void count_links(self) noexcept:
        cdef vector[Term] found
        cdef Term source
        for i in range(self.cells.size()):
            self.sources(i, found)
            for source in found:
                self.nodes[source.cell].readers += 1

    cdef vector[char] find_leaves(self) noexcept:
        cdef vector[char] is_leaf = vector[char](self.cells.size())
        cdef int i
        for i in range(<int>self.cells.size()):
            if self.cells[i].share and self.cells[i].op not in (INPUT, BIN, REAL_SUM):
                is_leaf[i] = self.nodes[i].readers == 0 and i != self.tilt
        for i in range(self.first_constraint, self.first_constraint + self.constraints):
            is_leaf[i] = True
        return is_leaf

    cdef void find_layers(self, const vector[char]& is_leaf) noexcept:
        cdef vector[Term] found
        cdef Term source
        cdef Cell* cell
        cdef int i, layer, deposit, first
        self.layers.resize(self.cells.size())
        for i in range(self.inputs, <int>self.origins.size()):
            cell, first = &self.cells[i], self.nodes[i].a
            if is_leaf[i] or cell.op == CONSTANT or i in (self.value, self.violation):
                continue
            layer = cell.op != BIN
            if cell.op == BIN and i > self.cells[first].b:
                layer = self.layers[i - 1]
            elif cell.op == BIN:
                for deposit in range(first, first + cell.b):
                    layer = max(layer, self.layers[deposit])
            self.sources(i, found)
            for source in found:
                layer = max(layer, self.layers[source.cell] + 1)
            self.layers[i] = layer
        for layer in self.layers:
            self.layer_sizes.resize(max(<int>self.layer_sizes.size(), layer + 1))
            self.layer_sizes[layer] += 1

    cdef void find_shortcuts(self) noexcept:
        cdef int i
        for i in range(self.first_constraint, self.first_constraint + self.constraints):
            if self.cells[i].form == HINGE and self.cells[self.violation].op == WHOLE_SUM:
                self.cells[i].form = LIMIT
        self.flat = self.layer_sizes.size() == 1 and self.cells[self.tilt].op == CONSTANT
        for i in range(<int>self.cells.size()):
            if self.cells[i].op == BIN or (0 <= self.cells[i].b < self.inputs):
                self.flat = False
            if 0 <= self.nodes[i].a < self.inputs:
                self.flat = False

    cdef void link(self, const vector[char]& is_leaf) noexcept:
        """Turn each cell's sources round by a counting sort, which fills its links from the end."""
        cdef int count = self.cells.size(), i, layer
        cdef vector[Term] found
        cdef size_t end = 0
        for i in range(count):
            end += self.nodes[i].readers
        self.links.resize(end)
        for i in range(count, -1, -1):
            self.nodes[i].first_link = self.links.data() + end
            end -= self.nodes[i].readers
        for i in range(count - 1, -1, -1):
            if is_leaf[i]:
                self.leaves.push_back(Link(i, 0, 0))
                self.link_to(self.leaves.back(), found)
        self.most_sent = 1 + 2 * self.inputs
        for i in range(count):
            self.nodes[i].first_leaf_link = self.nodes[i].first_link
            self.most_sent += 2 if self.cells[i].op == DEPOSIT else 1 - is_leaf[i]
        for i in range(count - 1, -1, -1):
            if not is_leaf[i]:
                layer = self.layers[i]
                self.link_to(Link(i, ~layer if self.cells[i].op == REAL_SUM else layer, 0), found)

    cdef void link_to(self, Link link, vector[Term]& found) noexcept:
        """Give each source of a link's reader such a link."""
        cdef Term source
        self.sources(link.reader, found)
        for source in found:
            link.weight = source.weight
            self.nodes[source.cell].first_link -= 1
            self.nodes[source.cell].first_link[0] = link


cdef inline Cell blank_cell(int op) noexcept:
    return Cell(0, 0, 0, NO_CELL, op, RARE, False, False)


cdef void keep_tally(const Recipe& bin, int first_bin, vector[int]& readers) noexcept:
    """Keep all the deposits and bins that belong together, as a key may name any of those bins."""
    cdef int cell
    for cell in range(bin.a, bin.a + bin.b):
        readers[cell] = SEVERAL
    for cell in range(first_bin, first_bin + <int>bin.constant):
        readers[cell] = SEVERAL
