package demo

import (
	"cmp"
	"fmt"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/signin"
	"kordon/i18n"
)

// Everybody's surname is "Example" in his language, and no telephone number has a real area code.
var households = map[string]struct {
	surname, phone string
	given          []string
}{
	"hu": {"Példa", "+36 00 000 %04d", []string{"Anna", "Bálint", "Csilla", "Dénes", "Eszter", "Ferenc", "Győző", "Hanna", "Imre", "Júlia", "Kornél", "Lilla"}},
	"uk": {"Приклад", "+380 00 000 %04d", []string{"Олена", "Богдан", "Ірина", "Тарас", "Євгенія", "Ярослав", "Ганна", "Василь", "Леся", "Юрій", "Оксана", "Ілля", "Марія"}},
	"en": {"Example", "+00 000 %04d", []string{"Alex", "Billie", "Chris", "Dana", "Eddie", "Frankie"}},
}

// people gives each post one person, whose user name is that of a scenario: "ROLE@WHERE".
func people(net *network.Network) (users []signin.User) {
	count, keepers := map[string]int{}, map[string]string{}
	add := func(role record.Role, at string) {
		lang := net.Railway(cmp.Or(keepers[at], at)).Language
		h := households[lang]
		users = append(users, signin.User{
			Name: string(role) + "@" + at, FullName: h.surname + " " + h.given[count[lang]%len(h.given)],
			Role: role, At: at, Lang: i18n.Lang(lang), Phone: fmt.Sprintf(h.phone, 101+len(users)),
		})
		count[lang]++
	}
	for _, place := range net.Dispatchers() {
		add(record.Dispatcher, place)
	}
	if net.Control != nil { // A meeting takes a second crew.
		add(record.Driver, net.Railways[0].ID)
		users[len(users)-1].Name += "#2"
	}
	for _, r := range net.Railways {
		for _, p := range net.Places {
			if p.Railway == r.ID && (p.Partner == "" || net.Place(p.Partner).Partner == p.ID) {
				add(record.Stationmaster, p.ID)
				break
			}
		}
		for _, role := range []record.Role{record.Traction, record.Clerk, record.Driver, record.Auditor, record.Admin} {
			add(role, r.ID)
		}
	}
	for _, p := range net.Places {
		if border.GateAt(net, p.ID) != nil {
			add(record.Customs, p.ID)
		}
	}
	for _, r := range net.Railways {
		add(record.Controller, r.ID)
	}
	for i, u := range undertakings {
		if keepers[u.code] = u.railway; net.ID == network.Default && i%2 == 0 {
			add(record.Operator, u.code)
		}
	}
	return users
}
