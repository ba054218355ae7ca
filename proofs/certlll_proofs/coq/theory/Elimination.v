(** * Computing the independence polynomial by eliminating events

    A [plan] lists events so that few are adjacent across any of its cuts. A key is a bit mask over a plan's events,
    and stands for the polynomial of those whose bit is 0. Each step works out which keys it needs of the next. *)

From Certlll Require Export Shearer Arithmetic.

Inductive plan := Stop | Remove (v : N) (rest : plan) | Split (left right : plan).

Fixpoint events_of (p : plan) : list N :=
  match p with Stop => [] | Remove v rest => v :: events_of rest | Split a b => events_of a ++ events_of b end.

Definition push (bit : bool) (key : N) : N := if bit then N.succ_double key else N.double key.
Definition mask (S : set) (l : list N) : N := fold_right (fun v => push (S v)) 0%N l.
Fixpoint unmasked (key : N) (l : list N) : list N :=
  match l with
  | [] => []
  | v :: rest => if N.odd key then unmasked (N.div2 key) rest else v :: unmasked (N.div2 key) rest
  end.
Fixpoint low_bits (l : list N) (key : N) : N :=
  match l with [] => 0%N | _ :: rest => push (N.odd key) (low_bits rest (N.div2 key)) end.
Fixpoint high_bits (l : list N) (key : N) : N :=
  match l with [] => key | _ :: rest => high_bits rest (N.div2 key) end.

Lemma odd_push bit key : N.odd (push bit key) = bit.
Proof. now destruct bit, key. Qed.
Lemma div2_push bit key : N.div2 (push bit key) = key.
Proof. now destruct bit, key. Qed.

Lemma unmasked_zero l : unmasked 0 l = l.
Proof. induction l; simpl; congruence. Qed.
Lemma unmasked_incl l : forall key, incl (unmasked key l) l.
Proof. induction l; intros key; simpl; [|destruct (N.odd key)]; auto using incl_refl, incl_tl, incl_cons, in_eq. Qed.
Lemma unmasked_app l m :
  forall key, unmasked key (l ++ m) = unmasked (low_bits l key) l ++ unmasked (high_bits l key) m.
Proof. induction l; intros key; simpl; [easy|]. rewrite odd_push, div2_push, IHl. now destruct (N.odd key). Qed.
Lemma unmasked_lor S l : forall key, unmasked (N.lor key (mask S l)) l = filter (outside S) (unmasked key l).
Proof.
  induction l as [|v l IH]; intros key; [easy|]. cbn [unmasked mask fold_right].
  rewrite <- N.bit0_odd, N.lor_spec, N.div2_spec, N.shiftr_lor, <- !N.div2_spec, !N.bit0_odd, odd_push, div2_push.
  fold (mask S l). rewrite IH. destruct (N.odd key); simpl; [easy|]. unfold outside. now destruct (S v).
Qed.

Fixpoint each_once (seen : table unit) (keys : list N) : list N :=
  match keys with
  | [] => []
  | key :: rest => if has seen key then each_once seen rest else key :: each_once (put key tt seen) rest
  end.

Section Elimination.
  Variables (A : arithmetic) (neighbors : N -> list N) (weights : N -> number A) (one : number A).

  Definition fill (f : N -> option (number A)) (keys : list N) : table (number A) :=
    fold_right (fun key t => match f key with Some x => put key x t | None => t end) empty keys.
  Definition combine_with (f : number A -> number A -> number A) (a b : option (number A)) : option (number A) :=
    match a, b with Some x, Some y => Some (f x y) | _, _ => None end.
  Definition is_positive (t : table (number A)) : bool :=
    match get t 0 with Some x => less 0 (lower A x) | None => false end.
  Definition no_edge (l m : list N) : bool :=
    let in_m := among m in forallb (fun v => negb (existsb in_m (neighbors v))) l.

  (** The values of the keys, and whether the polynomial is positive at every step. *)
  Fixpoint eliminate (p : plan) (keys : list N) : table (number A) * bool :=
    match p with
    | Stop => (fill (fun _ => Some one) keys, true)
    | Remove v rest =>
        let near := mask (among (neighbors v)) (events_of rest) in
        let needs key := if N.odd key then [N.div2 key] else [N.div2 key; N.lor (N.div2 key) near] in
        let (t, positive) := eliminate rest (each_once empty (flat_map needs keys)) in
        let w := weights v in
        let value key :=
          if N.odd key then get t (N.div2 key)
          else combine_with (fun x y => add A x (multiply A w y))
                            (get t (N.div2 key)) (get t (N.lor (N.div2 key) near)) in
        let result := fill value keys in
        (result, positive &&& is_positive result)
    | Split a b =>
        let left := events_of a in
        if no_edge left (events_of b) then
          let (s, positive_a) := eliminate a (each_once empty (map (low_bits left) keys)) in
          let (t, positive_b) := eliminate b (each_once empty (map (high_bits left) keys)) in
          (fill (fun key => combine_with (multiply A) (get s (low_bits left key)) (get t (high_bits left key))) keys,
           positive_a && positive_b)
        else (empty, false)
    end.

  Definition value_of (p : plan) : option (number A) := get (fst (eliminate p [0%N])) 0.

  Variables (adj : N -> N -> bool) (w : N -> Q).
  Hypothesis neighbors_spec : forall v u, adj v u = member (neighbors v) u.
  Hypothesis weights_spec : forall v, encloses A (weights v) (w v).
  Hypothesis one_spec : encloses A one 1.

  Lemma get_fill f keys key x : get (fill f keys) key = Some x -> f key = Some x.
  Proof.
    induction keys as [|k keys IH]; simpl; [now rewrite get_empty|]. destruct (f k) eqn:?; [|easy].
    rewrite get_put. destruct (N.eqb_spec key k); [congruence | easy].
  Qed.

  Lemma no_edge_sound l m : no_edge l m = true -> forall u v, In u l -> In v m -> adj u v = false.
  Proof.
    unfold no_edge. rewrite forallb_forall. intros H u v none%H%negb_true_iff ?.
    rewrite neighbors_spec. apply not_true_iff_false. intros ?%member_spec.
    apply not_true_iff_false in none. apply none, existsb_exists. exists v. now rewrite among_spec, member_spec.
  Qed.

  Lemma eliminate_sound p : forall keys key x, get (fst (eliminate p keys)) key = Some x ->
    encloses A x (poly adj w (unmasked key (events_of p)) everything).
  Proof.
    induction p as [|v p IH|a IHa b IHb]; intros keys key x; cbn [eliminate events_of].
    - now intros [= <-]%get_fill.
    - specialize (IH (each_once empty (flat_map (fun key => if N.odd key then [N.div2 key] else
        [N.div2 key; N.lor (N.div2 key) (mask (among (neighbors v)) (events_of p))]) keys))).
      destruct (eliminate p _) as [t ?]. cbn [fst unmasked] in *. intros H%get_fill. destruct (N.odd key); [auto|].
      destruct (get t (N.div2 key)) eqn:kept, (get t (N.lor _ _)) eqn:taken; try easy. injection H as <-.
      apply IH in kept, taken. apply add_sound, multiply_sound; auto. revert taken. apply encloses_equal.
      rewrite unmasked_lor, poly_filter. erewrite poly_ext; [reflexivity|].
      intros u _. unfold meet, outside. now rewrite among_spec, neighbors_spec.
    - destruct (no_edge _ _) eqn:apart; [|simpl; now rewrite get_empty].
      specialize (IHa (each_once empty (map (low_bits (events_of a)) keys))).
      specialize (IHb (each_once empty (map (high_bits (events_of a)) keys))).
      destruct (eliminate a _) as [s ?], (eliminate b _) as [t ?]. cbn [fst] in *. intros H%get_fill.
      destruct (get s _) eqn:left, (get t _) eqn:right; try easy. injection H as <-.
      generalize (multiply_sound _ _ _ _ _ (IHa _ _ left) (IHb _ _ right)). apply encloses_equal.
      rewrite unmasked_app, poly_app; [easy|]. intros u v ?%unmasked_incl ?%unmasked_incl.
      eapply no_edge_sound; eauto.
  Qed.

  Variable U : list N.
  Hypothesis adj_symmetric : forall u v, adj u v = adj v u.
  Hypothesis U_distinct : NoDup U.

  Lemma value_sound p keys x : NoDup (events_of p) -> incl (events_of p) U ->
    get (fst (eliminate p keys)) 0 = Some x -> lower A x <= poly adj w U (member (events_of p)) <= upper A x.
  Proof.
    intros ? ? H%eliminate_sound%bounds_sound. now rewrite unmasked_zero, (poly_within _ _ adj_symmetric U) in H.
  Qed.
End Elimination.

Lemma NoDup_app_parts (l m : list N) : NoDup (l ++ m) -> NoDup l /\ NoDup m.
Proof.
  induction l; simpl; [split; [constructor | easy]|]. rewrite !NoDup_cons_iff, in_app_iff. tauto.
Qed.

Lemma chain_sound A neighbors weights one adj q U :
  (forall v u, adj v u = member (neighbors v) u) -> (forall v, encloses A (weights v) (- q v)) -> encloses A one 1 ->
  (forall u v, adj u v = adj v u) -> NoDup U -> (forall v, In v U -> 0 <= q v) ->
  forall p keys, NoDup (events_of p) -> incl (events_of p) U ->
    snd (eliminate A neighbors weights one p keys) = true -> positive_within adj q U (member (events_of p)).
Proof.
  intros near weights_spec one_spec symmetric U_distinct nonnegative.
  induction p as [|v p IH|a IHa b IHb]; intros keys distinct inside.
  - intros _ S ?. now rewrite Zq_empty.
  - pose proof (fun x => value_sound A _ _ _ _ _ near weights_spec one_spec U symmetric U_distinct
                                     _ keys x distinct inside) as value.
    cbn [eliminate events_of] in *. set (needed := each_once _ _) in *. specialize (IH needed).
    destruct (eliminate _ _ _ _ p needed). cbn [fst snd] in *. intros [? top]%both. unfold is_positive in top.
    destruct (get _ 0) as [x|]; [|easy]. apply less_sound in top. specialize (value x eq_refl).
    apply NoDup_cons_iff in distinct as [_ ?]. apply incl_cons_inv in inside as [? ?].
    apply (chain_step _ _ _ symmetric U_distinct nonnegative v); [easy | by_cases | | unfold Zq; lra].
    intros S smaller. apply IH; auto. intros u Uu Su. generalize (smaller u Uu Su). by_cases.
  - cbn [eliminate events_of] in *. destruct (no_edge _ _ _) eqn:apart; [|easy].
    specialize (IHa (each_once empty (map (low_bits (events_of a)) keys))).
    specialize (IHb (each_once empty (map (high_bits (events_of a)) keys))).
    destruct (eliminate _ _ _ _ a _), (eliminate _ _ _ _ b _). intros [? ?]%andb_true_iff.
    apply NoDup_app_parts in distinct as [? ?]. apply incl_app_inv in inside as [? ?].
    assert (rest : forall u, member (events_of a ++ events_of b) u = true -> member (events_of a) u = false ->
                             In u (events_of b)).
    { intros u [?%member_spec|]%member_spec%in_app_or; [congruence | easy]. }
    apply (chain_join _ _ _ symmetric U_distinct _ (member (events_of a))); auto.
    + intros u v _ ? ?%member_spec ?. eapply (no_edge_sound neighbors); eauto.
    + intros S smaller. apply IHb; auto. intros u Uu Su. apply member_spec.
      apply smaller, andb_true_iff in Su as [? ?%negb_true_iff]; auto.
Qed.
