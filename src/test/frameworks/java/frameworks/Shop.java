package frameworks;

import com.redis.om.spring.annotations.AutoComplete;
import com.redis.om.spring.annotations.Document;
import com.redis.om.spring.annotations.Indexed;
import com.redis.om.spring.annotations.Searchable;
import java.util.Set;
import org.springframework.data.annotation.Id;
import org.springframework.data.geo.Point;

@Document
public class Shop {
  @Id private String id;
  @Searchable @AutoComplete private String name;
  @Indexed private Set<String> tags;
  @Indexed private Point place;

  @Indexed(sortable = true)
  private Integer founded;

  public Shop() {}

  Shop(String name, Set<String> tags, Point place, int founded) {
    this.name = name;
    this.tags = tags;
    this.place = place;
    this.founded = founded;
  }

  public String getId() {
    return id;
  }

  public void setId(String id) {
    this.id = id;
  }

  public String getName() {
    return name;
  }

  public void setName(String name) {
    this.name = name;
  }

  public Set<String> getTags() {
    return tags;
  }

  public Point getPlace() {
    return place;
  }

  public Integer getFounded() {
    return founded;
  }
}
