package server

// Router lets a test list the routes.
var Router = router
