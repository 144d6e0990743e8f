package frameworks;

import com.redis.om.spring.autocomplete.Suggestion;
import com.redis.om.spring.repository.RedisDocumentRepository;
import java.util.List;
import java.util.Set;
import org.springframework.data.geo.Distance;
import org.springframework.data.geo.Point;

public interface Shops extends RedisDocumentRepository<Shop, String> {
  List<Shop> findByName(String name);

  List<Shop> findByNameStartingWith(String prefix);

  List<Shop> findByTags(Set<String> tags);

  List<Shop> findByFoundedBetween(int from, int to);

  List<Shop> findByPlaceNear(Point point, Distance distance);

  List<Suggestion> autoCompleteName(String prefix);

  Iterable<String> getAllTags();
}
