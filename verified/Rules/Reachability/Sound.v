(** [reachability] is sound: each term of a run is covered, and no dead rule matches such a term. *)
From Surely Require Import Prelude Semantics.Bounds Semantics.Subsystem Semantics.TermsOver.
From Surely Require Import Rules.Reachability.Check.

Lemma in_slots f i u t : In ((f, i), u) (slots t) <->
  exists ts, In (Fun f ts) (subterms t) /\ nth_error ts i = Some u.
Proof.
  unfold slots, map_indexed. rewrite in_flat_map. split.
  - intros ([| g ts] & Hg & H); [easy |].
    apply in_map_iff in H as ([j a] & [= -> -> ->] & H%in_enumerate). eauto.
  - intros (ts & Hf & H%in_enumerate). exists (Fun f ts). split; [assumption |].
    apply in_map_iff. now exists (i, u).
Qed.

Lemma variable_has_slot x t :
  In x (variables t) -> t = Var x \/ exists place, In (place, Var x) (slots t).
Proof.
  induction t as [y | f ts IH] using term_induction; [intros [-> | []]; now left |].
  intros (t & Ht & Hx)%in_flat_map. right.
  destruct (IH t Ht Hx) as [-> | ([g i] & (us & Hg & Hi)%in_slots)].
  - apply In_nth_error in Ht as [i Hi]. exists (f, i). apply in_slots. eauto using subterms_self.
  - exists (g, i). apply in_slots. eauto using subterms_argument.
Qed.

Lemma in_called_by live r p b f ts :
  In r live -> In (p, b) (branches r) -> In (Fun f ts) (subterms b) -> In f (called_by live).
Proof.
  intros Hr Hb Hf. apply in_flat_map. exists r. split; [assumption |].
  apply in_flat_map. exists (p, b). split; [assumption |].
  apply in_flat_map. exists (Fun f ts). split; [assumption | now left].
Qed.

Section Covered.
Variables (st : state) (flows : list (slot * list nat)) (live : list rule) (watched : list nat).
Hypothesis Hwf : wf_state st.

(** The watched heads of [t] are listed for the slot. *)
Definition fits (place : slot) (t : term) : Prop := is_call st t = true ->
  forall h, In h watched -> In h (brings flows [] t) -> In h (held flows place).

Definition covered_root (f : nat) (ts : list term) : Prop :=
  (mem f (callable st) = true -> may_occur st (called_by live) f = true) /\
  forall i u, nth_error ts i = Some u -> fits (f, i) u.

(** Clean and covered, in the words of docs/rules/reachability.md. *)
Definition covered (t : term) : Prop := forall f ts, In (Fun f ts) (subterms t) -> covered_root f ts.

Lemma covered_subterm t u : covered t -> In u (subterms t) -> covered u.
Proof using. intros H Hu f ts Hf. eauto using subterms_trans. Qed.

Lemma covered_slot s t place u :
  covered (subst s t) -> In (place, u) (slots t) -> fits place (subst s u).
Proof using.
  destruct place as [f i]. intros H (ts & Hf%(subterms_subst s) & Hu)%in_slots.
  now apply (H f _ Hf), map_nth_error.
Qed.

Lemma constructors_covered t : has_call st t = false -> covered t.
Proof using.
  induction t as [x | g us IH] using term_induction; [now intros _ f ts [[=] | []] |].
  intros [Hg Hus]%no_call_fun f ts [[= -> ->] | (t & Ht & Hf)]%in_subterms_fun.
  - split; [congruence |]. intros i [| h vs] Hu%nth_error_In%Hus Hcall; [easy |].
    apply no_call_fun in Hu as [Hh _]. simpl in Hcall. congruence.
  - now apply (IH t Ht (Hus t Ht)).
Qed.

Lemma start_covered t : starts_anywhere st = false -> start st t -> covered t.
Proof using.
  intros Hbasic (g & us & -> & _ & Hentry & Hus)%basic_start; [| assumption].
  intros f ts [[= -> ->] | (t & [_ Ht]%Hus & Hf)]%in_subterms_fun;
    [| now apply (constructors_covered t)].
  split; [unfold may_occur; now rewrite Hentry |].
  intros i [| h vs] [_ Hu]%nth_error_In%Hus Hcall; [easy |].
  apply no_call_fun in Hu as [Hh _]. simpl in Hcall. congruence.
Qed.

Lemma dead_rule_unmatched i r s found :
  watched_for st flows (called_by live) i = Ok found -> incl found watched ->
  nth_error (rules st) i = Some r -> ~ covered (subst s (lhs r)).
Proof using Hwf.
  unfold watched_for, pick_at. intros H Hfound Hr Hcovered. rewrite Hr in H. cbn [need bind] in H.
  destruct (may_occur _ _ _) eqn:Hoccurs.
  - passed H as [place u] [Hu Hmisplaced]%need_ok%find_some. injection H as <-.
    apply andb_true_iff in Hmisplaced as [Hcall Habsent%negb_true_iff%not_true_iff_false].
    destruct u as [| h us]; [easy |]. apply Habsent, mem_in.
    apply (covered_slot s _ _ _ Hcovered Hu Hcall); [apply Hfound |]; now left.
  - apply nth_error_In, (lhs_is_call st Hwf) in Hr. destruct (lhs r) as [| f ts]; [easy |].
    apply (Hcovered f _ (subterms_self _)) in Hr. simpl in Hoccurs. congruence.
Qed.

Lemma listed_fits s l place t : is_variable l = false -> covered (subst s l) ->
  incl (variables t) (variables l) -> is_listed flows watched (slots l) (place, t) = true ->
  fits place (subst s t).
Proof using.
  intros Hl Hcovered Hvariables Hlisted Hcall h Hwatched Hh.
  apply forallb_forall with (x := h) in Hlisted.
  { rewrite (proj2 (mem_in _ _) Hwatched) in Hlisted. now apply mem_in. }
  destruct t as [x | f ts]; [| simpl in Hh; now rewrite map_length in Hh].
  cbn [brings snd]. destruct (find _ _) as [[origin u] |] eqn:E.
  - apply find_some in E as [Hu E%term_eqb_eq]. simpl in E. subst u.
    now apply (covered_slot s l origin (Var x)).
  - destruct (variable_has_slot x l) as [-> | [origin Hx]]; [apply Hvariables; now left | easy |].
    apply (find_none _ _ E) in Hx. now rewrite term_eqb_refl in Hx.
Qed.

Lemma root_step_covered r s p b :
  In r (rules st) -> In r live -> closed_under flows watched r = true ->
  In (p, b) (branches r) -> covered (subst s (lhs r)) ->
  covered (subst s b) /\ forall place, fits place (subst s (lhs r)) -> fits place (subst s b).
Proof using Hwf.
  intros Hr Hlive Hclosed Hb Hcovered. apply forallb_forall with (x := (p, b)) in Hclosed; [| easy].
  rewrite forallb_forall in Hclosed. pose proof (lhs_is_call st Hwf r Hr) as Hcall.
  pose proof (branch_variables st (wf_rules st Hwf) r p b Hr Hb) as Hvariables.
  assert (Hfits : forall place t, In t (subterms b) ->
    In (place, t) ((result_slot (lhs r), b) :: slots b) -> fits place (subst s t)).
  { intros place t Ht%variables_subterm Hlisted%Hclosed. apply (listed_fits s (lhs r));
      eauto using incl_tran. now destruct (lhs r). }
  split.
  - intros f us [(g & ts & Hg & [= ->
    ->]) | (x & Hx%Hvariables%in_variables & Hf)]%in_subterms_subst.
    + split.
      * intros _. apply orb_true_iff. right. apply mem_in. now apply (in_called_by live r p b g ts).
      * intros i u. rewrite nth_error_map. destruct (nth_error ts i) as [t |] eqn:Ht; [| easy].
        intros [= <-]. apply Hfits; [| right; apply in_slots; eauto].
        apply (subterms_trans _ (Fun g ts));
          eauto using subterms_argument, nth_error_In, subterms_self.
    + now apply (covered_subterm _ _ Hcovered (subterms_subst s _ _ Hx)).
  - specialize (Hfits _ b (subterms_self b) (in_eq _ _)). destruct (lhs r) as [| f ts]; [easy |].
    intros place Hplace Hcall' h Hwatched Hh. apply (Hplace Hcall h Hwatched). right.
    rewrite map_length. now apply Hfits.
Qed.

Lemma argument_step_covered f ls t rs u :
  covered u -> (forall place, fits place t -> fits place u) -> covered (Fun f (ls ++ t :: rs)) ->
  covered (Fun f (ls ++ u :: rs)).
Proof using.
  intros Hu Hfits Hcovered g us [[= -> ->] | (a & [-> | Ha]%in_elt_inv & Hg)]%in_subterms_fun.
  - destruct (Hcovered f _ (subterms_self _)) as [Hf Hslots]. split; [assumption |].
    intros i. specialize (Hslots i). specialize (Hfits (f, i)). revert Hslots Hfits.
    generalize (fits (f, i)). clear. intros X. revert i.
    induction ls as [|l ls IH]; intros [|i] Hslots Hfits; simpl in *; eauto. intros v [= <-]. auto.
  - auto.
  - apply Hcovered, (subterms_argument _ _ _ a); [| assumption]. rewrite in_app_iff in *. simpl.
    tauto.
Qed.

Hypothesis Hfewer : incl live (rules st).
Hypothesis Hclosed : forall r, In r live -> closed_under flows watched r = true.
Hypothesis Hlive :
  forall i r s, nth_error (rules st) i = Some r -> covered (subst s (lhs r)) -> In r live.

Lemma covered_move t i d : move st t i d -> covered t ->
  (forall p u, In (p, u) d -> covered u /\ forall place, fits place t -> fits place u) /\
  exists j, move (with_rules st live) t j d /\ rule_at (with_rules st live) j = rule_at st i.
Proof using Hwf Hfewer Hclosed Hlive.
  induction 1 as [i r s t Hr -> Hanf | f ls t rs i d _ IH]; intros Hcovered.
  - pose proof (Hlive i r s Hr Hcovered) as Hin. split.
    + intros p u (b & Hb & ->)%in_map_dist. apply (root_step_covered r s p); auto.
    + apply In_nth_error in Hin as [j Hj]. exists j.
      rewrite (rule_at_nth st i r Hr), (rule_at_nth (with_rules st live) j r Hj).
      split; [| reflexivity]. apply move_root; [assumption | reflexivity |].
      intros Hinnermost. apply (fewer_rules_anf st); auto.
  - destruct IH as (Hafter & j & Hm & E).
    { apply (covered_subterm _ _ Hcovered). eauto using subterms_argument, in_elt, subterms_self. }
    split; [| exists j; split; [now constructor | assumption]].
    intros p v (u & [Hu Hfits]%Hafter & ->)%in_map_dist.
    split; [now apply (argument_step_covered f ls t) |].
    intros place. unfold fits. cbn [is_call brings]. now rewrite !app_length.
Qed.
End Covered.

Theorem reachability_sound st q dead flows st' b :
  check_reachability st q dead flows = Ok (st', b) -> sound_step st q st' q b.
Proof.
  unfold check_reachability. intros H Hwf. required H as Hbasic%negb_true_iff.
  passed H as found Hfound%map_all_ok. required H as Hclosed. injection H as <- _.
  rewrite forallb_forall in Hclosed. pose proof (rules_but_incl dead (rules st)) as Hfewer.
  set (live := rules_but dead (rules st)) in *. set (watched := nodup _ _) in *.
  pose proof (fewer_rules_wf st live Hfewer Hwf) as Hwf'. split; [assumption |].
  set (domain := covered st flows live watched).
  assert (Hlive : forall i r s, nth_error (rules st) i = Some r -> domain (subst s (lhs r)) ->
    In r live).
  { intros i r s Hr Hcovered. apply in_rules_but. exists i. split; [assumption |].
    apply not_true_iff_false. intros (before & after & E)%mem_in%in_split.
    rewrite E in Hfound. apply Forall2_app_inv_l in Hfound as (first & rest & _ & Hrest & ->).
    inversion Hrest as [| ? own ? others Hown _]; subst rest. revert Hcovered.
    apply (dead_rule_unmatched st flows live watched Hwf i r s own); try assumption.
    intros h Hh. apply nodup_In, in_concat. eauto using in_elt. }
  assert (Hmoves : forall t i d, domain t -> move st t i d -> (forall p u, In (p, u) d ->
    domain u) /\
    exists j, move (with_rules st live) t j d /\ rule_at (with_rules st live) j = rule_at st i).
  { intros t i d Ht Hm.
    destruct (covered_move st flows live watched Hwf Hfewer Hclosed Hlive t i d Hm Ht) as [Hafter H].
    split; [apply Hafter | assumption]. }
  assert (Hast : ast_goal (with_rules st live) -> ast_goal st).
  { intros Hends t Ht D eps HD [n Hn]%(Hends t Ht D eps HD). exists n.
    eapply Qle_trans; [| exact Hn].
    apply (simulated_in_time _ _ domain (wf_rules _ Hwf') Hmoves). now apply start_covered. }
  intros C _. destruct q; try assumption. intros Hcost. apply (bounded_le _ C _ _ Hcost).
  intros n t Ht. apply (simulated_cost _ _ domain (wf_rules _ Hwf') Hmoves). now apply start_covered.
Qed.
