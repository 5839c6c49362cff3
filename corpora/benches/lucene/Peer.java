// Lucene's side of the benchmark. It indexes the file of documents, and then answers a batch for each line it reads.

import java.io.*;
import java.nio.file.*;
import java.util.*;
import org.apache.lucene.analysis.core.WhitespaceAnalyzer;
import org.apache.lucene.document.*;
import org.apache.lucene.index.*;
import org.apache.lucene.queryparser.classic.QueryParser;
import org.apache.lucene.search.*;
import org.apache.lucene.store.FSDirectory;

public class Peer {
    static final Sort CARD_ORDER = new Sort(new SortField("order", SortField.Type.LONG));

    /** Takes the documents, a folder for the index, and the names of the fields. */
    public static void main(String[] arguments) throws Exception {
        FSDirectory folder = FSDirectory.open(Path.of(arguments[1]));
        index(Path.of(arguments[0]), folder, Arrays.copyOfRange(arguments, 2, arguments.length));
        IndexSearcher searcher = new IndexSearcher(DirectoryReader.open(folder));
        // Requests are repeated only to warm both programs, and Carrel keeps no results either.
        searcher.setQueryCache(null);
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = input.readLine()) != null; ) {
            List<String> parts = List.of(line.split("\t"));
            System.out.println(search(searcher, parts.subList(1, parts.size()), parts.get(0)));
        }
    }

    /** A line has the order, the entry to store, and each field's words, with tabs between. */
    static void index(Path documents, FSDirectory folder, String[] fields) throws IOException {
        IndexWriterConfig settings = new IndexWriterConfig(new WhitespaceAnalyzer()).setRAMBufferSizeMB(200);
        try (IndexWriter writer = new IndexWriter(folder, settings); BufferedReader lines = Files.newBufferedReader(documents)) {
            for (String line; (line = lines.readLine()) != null; ) {
                String[] cells = line.split("\t", -1);
                Document document = new Document();
                document.add(new NumericDocValuesField("order", Long.parseLong(cells[0])));
                document.add(new StoredField("entry", cells[1]));
                for (int field = 0; field < fields.length; field++) {
                    document.add(new TextField(fields[field], cells[field + 2], Field.Store.NO));
                }
                writer.addDocument(document);
            }
            writer.forceMerge(1);
        }
    }

    /** Returns the nanoseconds, the sum of the counts, and the number of entries read. */
    static String search(IndexSearcher searcher, List<String> requests, String mode) throws Exception {
        QueryParser parser = new QueryParser("", new WhitespaceAnalyzer());
        long started = System.nanoTime(), hits = 0, entries = 0;
        for (String request : requests) {
            TopDocsCollector<?> collector = switch (mode) {
                case "ranked" -> TopScoreDocCollector.create(10, Integer.MAX_VALUE);
                case "pruned" -> TopScoreDocCollector.create(10, 1000);
                default -> TopFieldCollector.create(CARD_ORDER, 10, Integer.MAX_VALUE);
            };
            searcher.search(parser.parse(request), collector);
            hits += collector.getTotalHits();
            for (ScoreDoc hit : collector.topDocs().scoreDocs) {
                if (mode.equals("entries") && searcher.doc(hit.doc).get("entry") != null) {
                    entries++;
                }
            }
        }
        return (System.nanoTime() - started) + " " + hits + " " + entries;
    }
}
