(** * Boolean checkers for Shearer's criterion and for its failure *)

From Certlll Require Export Spaces Elimination.

(** A system in a form that is quick to compute with. The neighbors of an event come in cliques. *)
Definition describes (G : system) (cliques : N -> list (list N)) (chance : N -> Q) : Prop :=
  undirected G /\
  (forall v u, adjacent G v u = member (concat (cliques v)) u) /\
  (forall v K, In K (cliques v) -> forall a b, In a K -> In b K -> a <> b -> adjacent G a b = true) /\
  (forall v, chance v == probability G v).

Record model (G : system) := {
  usable : bool;
  cliques_of : N -> list (list N);
  chance_of : N -> Q;
  faithful : usable = true -> describes G cliques_of chance_of }.

Inductive witness := Weights (mu : list Q) | Ratios (components : list plan) (rows : list row).

(** The cliques without the events of [seen], and each without the members of those before it. *)
Fixpoint disjoint (seen : table unit) (cliques : list (list N)) : list (list N) :=
  match cliques with
  | [] => []
  | K :: rest => let new := filter (outside (has seen)) K in new :: disjoint (collect new seen) rest
  end.

Lemma member_app l m u : member (l ++ m) u = member l u || member m u.
Proof. apply existsb_app. Qed.
Lemma member_filter S l u : member (filter S l) u = member l u && S u.
Proof. apply eq_true_iff_eq. now rewrite andb_true_iff, !member_spec, filter_In. Qed.

Lemma disjoint_members cliques u : forall seen,
  member (concat (disjoint seen cliques)) u = member (concat cliques) u && negb (has seen u).
Proof.
  induction cliques as [|K rest IH]; intros seen; [easy|]. cbn [disjoint concat].
  rewrite !member_app, IH, has_collect, member_filter. by_cases.
Qed.

Lemma disjoint_parts cliques K : forall seen, In K (disjoint seen cliques) -> exists L, In L cliques /\ incl K L.
Proof.
  induction cliques as [|L rest IH]; [easy|]. intros seen [<-|(M & ? & ?)%IH]; simpl; eauto using incl_filter.
Qed.

(** Certificates have margins of about 2^-40. Those with slack have far more, since it is not checked here. *)
Definition usual : arithmetic := rounded 64.
Definition coarse : arithmetic := rounded 24.
(** As in the format of certificates, stable sets are summed exactly among at most this many neighbors. *)
Definition small_neighborhood : N := 20.

Section Checker.
  Variables (G : system) (cliques : N -> list (list N)) (chance : N -> Q).
  Let neighbors v := concat (cliques v).
  Let U := below (count G).

  Definition is_set (l : list N) : bool := forallb (fun v => (v <? count G)%N) l &&& distinct l.

  (** ** Cluster expansion *)

  Section Cluster.
    Variables (mu : N -> Q) (A : arithmetic) (weights : N -> number A) (one : number A).

    Definition by_cliques (groups : list (list N)) : number A :=
      fold_right (fun K rest => match K with
                                | [] => rest
                                | _ => multiply A (fold_right (fun u => add A (weights u)) one K) rest
                                end) one groups.
    Definition by_elimination (l : list N) : option (number A) :=
      if (size l <=? small_neighborhood)%N &&& is_set l
      then value_of A neighbors weights one (fold_right Remove Stop l) else None.

    Definition cluster_at (v : N) : bool :=
      let groups := disjoint (put v tt empty) (cliques v) in
      let enough stable := Qle_bool (chance v * upper A (add A (weights v) stable)) (mu v) in
      enough (by_cliques groups) |||
      match by_elimination (concat groups) with Some stable => enough stable | None => false end.
  End Cluster.

  (** The events at which an arithmetic does not establish the inequality. *)
  Definition left_open (mu : N -> Q) (A : arithmetic) (events : list N) : list N :=
    match events with
    | [] => []
    | _ => filter (outside (cluster_at mu A (remember (count G) (fun v => inject A (mu v))) (inject A 1))) events
    end.

  Definition check_weights (l : list Q) : bool :=
    let mu := lookup 0 l in
    forallb (Qle_bool 0) l &&&
    match fold_right (left_open mu) U [exact; usual; coarse] with [] => true | _ => false end.

  (** ** Exact orders *)

  Definition run (A : arithmetic) (p : plan) : table (number A) * bool :=
    eliminate A neighbors (fun v => inject A (- chance v)) (inject A 1) p [0%N].

  (** Near the threshold, cancellation loses about half a bit for each event, and seldom more than two. *)
  Definition with_rising_precision (p : plan) (test : arithmetic -> bool) : bool :=
    let n := size (events_of p) in
    test (rounded 96) ||| test (rounded (128 + n / 2)) ||| test (rounded (128 + 2 * n)) ||| test exact.

  Definition check_component (p : plan) : bool :=
    let l := events_of p in
    let inside := among l in
    is_set l &&& forallb (fun v => forallb inside (neighbors v)) l &&& with_rising_precision p (fun A => snd (run A p)).

  Definition check_refutation (events : list N) (p : plan) : bool :=
    let l := events_of p in
    is_set events &&& is_set l &&& forallb (among l) events &&& forallb (among events) l &&&
    with_rising_precision p
      (fun A => match get (fst (run A p)) 0 with Some x => Qle_bool (upper A x) 0 | None => false end).

  (** ** Ratio tables *)

  Section Rows.
    Variables (rows : N -> option row) (A : arithmetic) (rest_of : N -> number A) (one : number A).

    (** The product of 1 - r over the children, if they remove all of [near], which are the neighbors. *)
    Fixpoint room_left (near gone children : list N) : option (number A) :=
      match children with
      | [] => if forallb (member gone) near then Some one else None
      | k :: later =>
          match rows k with
          | Some child =>
              if member near (row_event child) &&& forallb (member gone) (row_missing child)
              then option_map (multiply A (rest_of k)) (room_left near (row_event child :: gone) later) else None
          | None => None
          end
      end.

    Definition row_holds (r : row) : bool :=
      match room_left (neighbors (row_event r)) (row_event r :: row_missing r) (row_children r) with
      | Some room => Qle_bool (chance (row_event r)) (row_ratio r * lower A room)
      | None => false
      end.
  End Rows.

  Definition complement (rows : N -> option row) (k : N) : Q :=
    match rows k with Some r => 1 - row_ratio r | None => 0 end.

  Definition check_rows (l : list row) : bool :=
    let rows := lookup None (map Some l) in
    let rest_of := remember (size l) (fun k => inject usual (complement rows k)) in
    let quickly := row_holds rows usual rest_of (inject usual 1) in
    forallb (fun r => (row_event r <? count G)%N &&& Qle_bool 0 (row_ratio r) &&& less (row_ratio r) 1 &&&
                      (quickly r ||| row_holds rows exact (complement rows) 1 r)) l.

  Definition covers (r : row) : list N := match row_missing r with [] => [row_event r] | _ => [] end.

  Definition check_witness (w : witness) : bool :=
    forallb (fun v => Qle_bool 0 (chance v)) U &&&
    match w with
    | Weights mu => check_weights mu
    | Ratios components rows =>
        forallb (among (flat_map events_of components ++ flat_map covers rows)) U &&&
        forallb check_component components &&& check_rows rows
    end.

  (** ** Soundness *)

  Hypothesis described : describes G cliques chance.
  Let adj := adjacent G.
  Let symmetric : forall u v, adj u v = adj v u := proj1 described.
  Let neighbors_spec : forall v u, adj v u = member (neighbors v) u := proj1 (proj2 described).
  Let U_distinct : NoDup U := below_distinct _.

  Lemma is_set_sound l : is_set l = true -> NoDup l /\ incl l U.
  Proof.
    intros [small ?%distinct_sound]%both. rewrite forallb_forall in small.
    split; [easy|]. now intros v ?%small%N.ltb_lt%in_below.
  Qed.

  Lemma rising_precision_sound p test : with_rising_precision p test = true -> exists A, test A = true.
  Proof. intros [[[|]%either|]%either|]%either; eauto. Qed.

  Lemma by_cliques_sound mu A weights one groups :
    (forall v, encloses A (weights v) (mu v)) -> encloses A one 1 ->
    encloses A (by_cliques A weights one groups) (product (fun K => 1 + sum mu K) groups).
  Proof.
    intros ? ?. induction groups as [|K groups IH]; [easy|].
    assert (total : encloses A (fold_right (fun u => add A (weights u)) one K) (1 + sum mu K)).
    { induction K; simpl; (eapply encloses_equal; [|eauto using add_sound]); lra. }
    destruct K; [revert IH; apply encloses_equal; simpl; lra | now apply multiply_sound].
  Qed.

  Lemma cliques_bound mu groups : (forall v, 0 <= mu v) ->
    (forall K, In K groups -> forall a b, In a K -> In b K -> a <> b -> adj a b = true) ->
    poly adj mu U (member (concat groups)) <= product (fun K => 1 + sum mu K) groups.
  Proof.
    intros nonnegative. induction groups as [|K groups IH]; intros clique; [now rewrite poly_empty|].
    apply (Qle_trans _ (poly adj mu U (member K) * poly adj mu U (member (concat groups)))).
    - apply poly_union; [easy|]. intros u. cbn [concat]. now rewrite member_app.
    - pose proof (poly_clique adj mu symmetric U K U_distinct nonnegative (clique K (in_eq _ _))).
      specialize (IH (fun L inside => clique L (or_intror inside))). simpl product.
      generalize (poly_at_least_one adj mu nonnegative U (member K)).
      generalize (poly_at_least_one adj mu nonnegative U (member (concat groups))). nra.
  Qed.

  Lemma cluster_at_sound mu A weights one v : (forall v, 0 <= mu v) -> 0 <= chance v ->
    (forall v, encloses A (weights v) (mu v)) -> encloses A one 1 -> cluster_at mu A weights one v = true ->
    chance v * (mu v + poly adj mu U (without v (adj v))) <= mu v.
  Proof.
    intros nonnegative possible weights_spec one_spec. unfold cluster_at. set (groups := disjoint _ _).
    rewrite (poly_ext _ _ U _ (member (concat groups))).
    2: { intros u _. unfold groups, without. rewrite disjoint_members, neighbors_spec.
         unfold has. rewrite get_put, get_empty. now destruct (u =? v)%N. }
    assert (conclude : forall x y, encloses A x y -> poly adj mu U (member (concat groups)) <= y ->
              Qle_bool (chance v * upper A (add A (weights v) x)) (mu v) = true ->
              chance v * (mu v + poly adj mu U (member (concat groups))) <= mu v).
    { intros x y H%(add_sound A _ _ _ _ (weights_spec v))%bounds_sound ? ?%Qle_bool_iff. nra. }
    intros [H|H]%either.
    - eapply conclude; [now apply (by_cliques_sound mu A weights one groups) | | easy]. apply cliques_bound; [easy|].
      intros K (L & inside & part)%disjoint_parts a b ?%part ?%part.
      pose proof described as (_ & _ & clique & _). eauto.
    - unfold by_elimination in H. destruct (_ <=? _)%N; [|easy]. destruct (is_set _) eqn:proper; [|easy].
      apply is_set_sound in proper as [? ?]. destruct (value_of _ _ _ _ _) as [x|] eqn:value; [|easy].
      apply (eliminate_sound _ _ _ _ adj mu) in value; auto. apply (conclude _ _ value); [|easy].
      replace (events_of _) with (concat groups) by (clear; induction (concat groups); simpl; congruence).
      rewrite unmasked_zero, (poly_within _ _ symmetric U (concat groups)) by easy. apply Qle_refl.
  Qed.

  Lemma room_left_sound rows A rest_of one v :
    (forall k, encloses A (rest_of k) (complement rows k)) -> encloses A one 1 ->
    forall children gone x, room_left rows A rest_of one (neighbors v) gone children = Some x ->
    exists room, removes adj rows v gone room /\ encloses A x room.
  Proof.
    intros rest_spec ?. induction children as [|k children IH]; intros gone x; cbn [room_left].
    - destruct (forallb _ _) eqn:all; [|easy]. intros [= <-]. exists 1. split; [constructor | easy].
      rewrite forallb_forall in all. intros u. rewrite neighbors_spec. now intros ?%member_spec%all%member_spec.
    - specialize (rest_spec k). unfold complement in rest_spec. destruct (rows k) as [child|] eqn:found; [|easy].
      destruct (member _ _) eqn:?; [|easy]. destruct (forallb _ _) eqn:known; [|easy]. rewrite forallb_forall in known.
      destruct (room_left _ _ _ _ _ _ _) eqn:later; [|easy]. intros [= <-]. apply IH in later as (room & ? & ?).
      exists ((1 - row_ratio child) * room). split; [|now apply multiply_sound].
      apply (remove_one _ _ _ _ _ k); rewrite ?neighbors_spec; auto. now intros u ?%known%member_spec.
  Qed.

  Lemma row_holds_sound rows A rest_of one r :
    (forall k, encloses A (rest_of k) (complement rows k)) -> encloses A one 1 -> 0 <= row_ratio r ->
    row_holds rows A rest_of one r = true ->
    exists room, removes adj rows (row_event r) (row_event r :: row_missing r) room /\
                 chance (row_event r) <= row_ratio r * room.
  Proof.
    intros ? ? ?. unfold row_holds. destruct (room_left _ _ _ _ _ _ _) eqn:found; [|easy].
    apply room_left_sound in found as (room & ? & ?%bounds_sound); auto. intros ?%Qle_bool_iff.
    exists room. split; [easy | nra].
  Qed.

  Hypothesis nonnegative : forall v, In v U -> 0 <= chance v.

  Lemma check_weights_sound l : check_weights l = true -> positive_within adj chance U everything.
  Proof.
    intros [signs none]%both. rewrite forallb_forall in signs.
    assert (forall v, 0 <= lookup 0 l v).
    { intros v. rewrite lookup_spec. apply entry_cases; [lra | now intros x ?%signs%Qle_bool_iff]. }
    apply (cluster_expansion _ _ _ symmetric U_distinct nonnegative (lookup 0 l)); [easy|]. intros v inside.
    set (mu := lookup 0 l) in *. set (goal := _ <= _).
    enough (attempts : forall tried, goal \/ In v (fold_right (left_open mu) U tried)).
    { destruct (attempts [exact; usual; coarse]) as [|open]; [easy|]. now destruct (fold_right _ _ _). }
    induction tried as [|A tried [|open]]; auto. cbn [fold_right]. destruct (fold_right _ U tried); [easy|].
    unfold left_open. rewrite filter_In. unfold outside. destruct (cluster_at _ _ _ _ v) eqn:passes; [left | auto].
    revert passes. apply cluster_at_sound; auto using inject_sound. intros u. rewrite remember_spec. apply inject_sound.
  Qed.

  Lemma check_component_sound p v : check_component p = true -> In v (events_of p) -> safe adj chance U v.
  Proof.
    intros [[[? ?]%is_set_sound closed]%both [A positive]%rising_precision_sound]%both ?%member_spec.
    apply (component_safe _ _ _ symmetric U_distinct (member (events_of p))); [| |easy].
    - intros a b inside%member_spec beyond. rewrite forallb_forall in closed. apply closed in inside.
      rewrite forallb_forall in inside. rewrite neighbors_spec. apply not_true_iff_false.
      intros near%member_spec%inside. rewrite among_spec in near. congruence.
    - revert positive. apply chain_sound; auto using inject_sound.
  Qed.

  Lemma check_rows_sound l r : check_rows l = true -> In r l -> row_missing r = [] -> safe adj chance U (row_event r).
  Proof.
    unfold check_rows. rewrite forallb_forall. set (rows := lookup None (map Some l)).
    intros each (k & _ & found)%(in_map Some)%(In_nth _ _ None).
    apply (row_safe _ _ _ symmetric U_distinct rows) with (k := N.of_nat k).
    2: { unfold rows. rewrite lookup_spec. unfold entry. now rewrite Nat2N.id. }
    intros j s. unfold rows at 1. rewrite lookup_spec. apply entry_cases; [easy|].
    intros ? (t & <- & passes%each)%in_map_iff [= ->].
    apply both in passes as [[[?%N.ltb_lt%in_below ?%Qle_bool_iff]%both ?%less_sound]%both passes]. repeat split; auto.
    apply either in passes as [passes|passes]; revert passes; apply row_holds_sound; auto.
    - intros i. rewrite remember_spec. apply inject_sound.
    - apply inject_sound.
    - intros i. apply Qeq_refl.
    - apply Qeq_refl.
  Qed.
End Checker.

Lemma same_polynomial G cliques chance U S : describes G cliques chance ->
  poly (adjacent G) (fun v => - probability G v) U S == poly (adjacent G) (fun v => - chance v) U S.
Proof. intros (_ & _ & _ & same). apply poly_weights. intros v. now rewrite same. Qed.

Definition check_holds {G} (m : model G) (w : witness) : bool :=
  usable G m &&& check_witness G (cliques_of G m) (chance_of G m) w.

Theorem holds_sound {G} (m : model G) w : check_holds m w = true -> shearer_holds G.
Proof.
  intros [described%faithful [signs passes]%both]%both. rewrite forallb_forall in signs.
  setoid_rewrite Qle_bool_iff in signs. apply shearer_holds_iff; [apply described|].
  intros S inside. unfold Zq. rewrite (same_polynomial _ _ _ _ _ described). revert S inside.
  destruct w as [mu|components rows]; [eapply check_weights_sound; eauto|].
  apply both in passes as [[covered exactly]%both table]. rewrite forallb_forall in covered, exactly.
  apply all_safe; [apply below_distinct|]. intros v inside%covered.
  rewrite among_spec, member_spec, in_app_iff, !in_flat_map in inside.
  destruct inside as [(p & ? & ?)|(r & ? & root)]; [eapply check_component_sound; eauto|].
  unfold covers in root. destruct (row_missing r) eqn:?; [|easy]. destruct root as [<-|[]].
  eapply check_rows_sound; eauto.
Qed.

Definition check_fails {G} (m : model G) (events : list N) (parts : list plan) : bool :=
  usable G m &&& check_refutation G (cliques_of G m) (chance_of G m) events (fold_right Split Stop parts).

Theorem fails_sound {G} (m : model G) events parts : check_fails m events parts = true -> shearer_fails_on G events.
Proof.
  intros [described%faithful passes]%both. set (p := fold_right _ _ _) in passes.
  apply both in passes as [[[[sets sets']%both there]%both back]%both [A sign]%rising_precision_sound].
  apply is_set_sound in sets as [? ?], sets' as [? ?]. rewrite forallb_forall in there, back.
  split; [easy|]. destruct (get _ _) as [x|] eqn:value; [|easy]. apply Qle_bool_iff in sign.
  pose proof (below_distinct (count G)). pose proof described as (symmetric & near & _).
  eapply value_sound with (w := fun v => - chance_of G m v) in value; eauto using inject_sound.
  rewrite independence_polynomial_is_poly, (same_polynomial _ _ _ _ _ described).
  rewrite (poly_within _ _ symmetric (below (count G))), (poly_ext _ _ _ _ (member (events_of p))); auto; [lra|].
  intros u _. change (member events u = member (events_of p) u). apply eq_true_iff_eq.
  split; intros inside%member_spec; rewrite <- among_spec; auto.
Qed.
