package dev.graft.evolve.neuro;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** The categories of a column of text. */
final class Categories {
    /** Each costs a weight for every neuron, and the search slows with the weights. */
    static final int MOST = 50;

    private Categories() {}

    /** Returns a cell's category. An empty cell is one too, and so is "NA", which may be Namibia. */
    static String of(String cell) {
        return cell.toLowerCase(Locale.ROOT);
    }

    /** Returns the {@link #MOST} commonest categories, in order of name, with how many cells hold each. */
    static Map<String, Long> commonest(List<String> cells) {
        Map<String, Long> kept = new TreeMap<>();
        cells.stream().collect(groupingBy(Categories::of, TreeMap::new, counting())).entrySet().stream()
                .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                .limit(MOST)
                .forEach(category -> kept.put(category.getKey(), category.getValue()));
        return kept;
    }
}
