package store

import (
	"cmp"
	"slices"
	"sync"

	"kordon/border/record"
)

// The cache starts afresh when it has grown to maxCached bytes. A day's work is a fraction of that.
const (
	maxCached = 4 << 20
	maxListed = 500 // Records.
	overhead  = 200 // A guess at what a cached item takes besides its text.
)

type key struct{ table, name string }

// cache holds part of the state as of exactly one head. This node's own entries carry it forward;
// another node's take out what they touch. A head's hash covers all history, so nothing stale can match.
type cache struct {
	mu       sync.Mutex
	head     Head
	size     int
	versions map[key]*version // By id. Nil for a record that is known to be absent.
	lists    map[key]map[record.Page][]*version
}

// moveTo is for the writer, who knows the true head.
func (c *cache) moveTo(head Head) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if head != c.head {
		c.reset(head)
	}
}

func (c *cache) current() Head {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.head
}

// follow is for a reader, whose head the writer may have left behind already.
func (c *cache) follow(head Head) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if head.Seq > c.head.Seq {
		c.reset(head)
	}
}

func (c *cache) reset(head Head) { c.head, c.size, c.versions, c.lists = head, 0, nil, nil }

// at runs use under the lock, if the cache is of that head. The past has no cache.
func (c *cache) at(head Head, use func()) {
	if c == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.head != head {
		return
	}
	if c.versions == nil || c.size > maxCached {
		c.size, c.versions, c.lists = 0, map[key]*version{}, map[key]map[record.Page][]*version{}
	}
	use()
}

func (c *cache) version(head Head, id key) (v *version, known bool) {
	c.at(head, func() { v, known = c.versions[id] })
	return v, known
}

func (c *cache) list(head Head, tag key, page record.Page) (list []*version, known bool) {
	c.at(head, func() { list, known = c.lists[tag][page] })
	return list, known
}

func (c *cache) keepVersion(head Head, id key, v *version) { c.at(head, func() { c.put(id, v) }) }

func (c *cache) keepList(head Head, tag key, page record.Page, list []*version) {
	if len(list) > maxListed {
		return // History that is read for a book or an export would only push out the working set.
	}
	c.at(head, func() {
		if c.lists[tag] == nil {
			c.lists[tag] = map[record.Page][]*version{}
		}
		c.lists[tag][page] = list
		c.size += 3*overhead + len(tag.name) + len(page.After)
		for _, v := range list {
			c.put(key{v.Table, v.ID}, v)
		}
	})
}

func (c *cache) put(id key, v *version) {
	c.versions[id] = v
	c.size += overhead + len(id.name)
	if v != nil {
		c.size += len(v.Body)
	}
}

// advance carries the cache over an entry.
func (c *cache) advance(from, to Head, changes []change) {
	c.at(from, func() {
		c.head = to
		for _, change := range changes {
			c.put(key{change.Table, change.ID}, change.version)
			for _, tag := range change.lost {
				c.relist(tag, change.version, false)
			}
			for _, tag := range change.Tags {
				c.relist(tag, change.version, true)
			}
			c.relist(record.All, change.version, true)
		}
	})
}

// skip carries the cache over another node's entries. A record that is not cached is in no cached
// list, so the tags that it had do not matter.
func (c *cache) skip(from, to Head, rows []record.Row) {
	c.at(from, func() {
		c.head = to
		for _, row := range rows {
			tags := append(slices.Clip(row.Tags), record.All)
			if was := c.versions[key{row.Table, row.ID}]; was != nil {
				tags = append(tags, was.Tags...)
			}
			for _, tag := range tags {
				delete(c.lists, key{row.Table, tag})
			}
			delete(c.versions, key{row.Table, row.ID})
		}
	})
}

// relist mends the whole list of a tag, and forgets its pages. Readers may still hold the old list.
func (c *cache) relist(tag string, v *version, belongs bool) {
	pages := c.lists[key{v.Table, tag}]
	list, known := pages[record.Page{}]
	clear(pages)
	if !known || len(list) > maxListed { // Each change copies the list, so it must not grow without end.
		return
	}
	i, found := slices.BinarySearchFunc(list, v, func(a, b *version) int { return cmp.Compare(a.born, b.born) })
	var middle []*version
	if belongs {
		middle = []*version{v}
	}
	if found {
		pages[record.Page{}] = slices.Concat(list[:i], middle, list[i+1:])
	} else {
		pages[record.Page{}] = slices.Concat(list[:i], middle, list[i:])
	}
}
